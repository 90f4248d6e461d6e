import logging
import random

import pytest
from reference import answer, dbscan, documents, families, gaps

import textdbscan as td
from textdbscan.search import hand_over


def hands_over(caplog, texts, **options):
    caplog.clear()
    with caplog.at_level(logging.INFO, "textdbscan"):
        td.deduplicate(texts, algorithm="sketch", **options)
    return "so it takes over" in caplog.text


def test_on_a_few_documents_the_exact_search_takes_over(caplog):
    texts = documents(0, 60, 2000)
    result = td.cluster(texts, algorithm="sketch")
    stats = result.stats
    assert answer(result) == dbscan(gaps(texts))
    assert (stats.algorithm, stats.exact) == ("sketch", False)
    assert (stats.recall, stats.recall_interval) == (1, (1, 1))
    assert hands_over(caplog, texts)
    assert hands_over(caplog, [])


@pytest.mark.parametrize("n_jobs", [1, 3])
def test_many_rows_are_sketched_unless_they_share_a_template(
    n_jobs, caplog, monkeypatch, vector_width
):
    monkeypatch.setattr(hand_over, "SKETCHING", 0.1)  # as if there were 400 times as many
    monkeypatch.setattr(hand_over, "SAMPLES", (4, 64))
    rng, (template,) = random.Random(0), families(0, 1, (60, 60))
    strangers = ["".join(rng.choices(template, k=100)) for _ in range(2000)]
    assert not hands_over(caplog, strangers, n_jobs=n_jobs)
    edited = [
        "".join(
            new if rng.random() < 0.2 else old for old, new in zip(strangers[0], text, strict=True)
        )
        for text in strangers
    ]
    assert hands_over(caplog, edited, n_jobs=n_jobs)


def test_the_records_of_a_sketch_are_never_taken_for_exact_ones(tmp_path, monkeypatch):
    texts = families(3, 300, (130, 160), change=0.4)
    with monkeypatch.context() as patch:
        patch.setattr(hand_over, "_sketch_pays", lambda corpus, runner: True)
        td.find_pairs(texts, algorithm="sketch", work_dir=tmp_path)
    assert td.find_pairs(texts, algorithm="sketch", work_dir=tmp_path).stats.distance_calls
