import csv
import json

import pytest
from reference import families

import textdbscan as td
from textdbscan.search import recall

pytestmark = pytest.mark.usefixtures("always_sketch")


def measured_and_true(texts, **options):
    found = td.find_pairs(texts, algorithm="sketch", **options)
    return found.stats, len(found) / len(td.find_pairs(texts, **options))


@pytest.mark.parametrize("against", [False, True])
def test_a_small_input_is_measured_in_full(against):
    texts = families(0, 250, (130, 160))
    options = {"against": texts[1::2]} if against else {}
    stats, truth = measured_and_true(texts[::2] if against else texts, **options)
    assert not stats.exact
    assert stats.recall == pytest.approx(truth)
    assert stats.recall_interval == pytest.approx((truth, truth))


@pytest.mark.parametrize("most_pairs", [recall.MOST_PAIRS, 300])
def test_intervals_from_samples_hold_the_truth(most_pairs, monkeypatch):
    monkeypatch.setattr(recall, "SAMPLES", (64, 512))
    monkeypatch.setattr(recall, "MOST_PAIRS", most_pairs)
    held = 0
    for seed in range(20):
        stats, truth = measured_and_true(families(seed, 2000, (130, 160)))
        low, high = stats.recall_interval
        assert 0 < low <= stats.recall <= high <= 1
        held += low <= truth <= high
    assert held >= 18


def test_the_estimate_is_close_and_the_same_on_any_threads():
    texts = families(1, 10_000, (130, 160))
    stats, truth = measured_and_true(texts, n_jobs=1)
    assert stats.recall == pytest.approx(truth, abs=0.05)
    again = td.cluster(texts, algorithm="sketch", n_jobs=3).stats
    assert (again.recall, again.recall_interval) == (stats.recall, stats.recall_interval)


@pytest.mark.parametrize("texts", [[], [""], ["one", "another"], ["same", "same"]])
def test_nothing_to_find_is_nothing_missed(texts):
    stats = td.cluster(texts, algorithm="sketch").stats
    assert (stats.recall, stats.recall_interval) == (1, (1, 1))


def test_a_sample_without_a_match_promises_nothing(monkeypatch):
    monkeypatch.setattr(recall, "SAMPLES", (4,))
    texts = [chr(0x4E00 + row) * 9 for row in range(100)]
    assert td.cluster(texts, algorithm="sketch").stats.recall_interval == (0, 1)


def test_other_algorithms_have_no_recall():
    stats = td.cluster(["color", "colour"]).stats
    assert stats.recall is stats.recall_interval is None


@pytest.mark.parametrize("function", [td.cluster, td.deduplicate, td.sweep])
def test_every_report_gives_the_recall(function, tmp_path):
    result = function(families(2, 200, (130, 160)), algorithm="sketch")
    stats = (result[0] if function is td.sweep else result).stats
    written = {}
    for form in "json", "csv", "md", "html":
        td.write_report(result, tmp_path / f"report.{form}")
        written[form] = (tmp_path / f"report.{form}").read_text("utf-8")
    report = json.loads(written["json"])
    assert report["settings"]["rho"] is None
    assert report["run"]["recall"] == stats.recall
    assert report["run"]["recall_interval"] == list(stats.recall_interval)
    assert float(next(csv.DictReader(written["csv"].splitlines()))["search_recall"]) == stats.recall
    for form in "md", "html":
        assert "of the matching pairs" in written[form]
