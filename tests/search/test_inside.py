"""Items inside documents, against the plain table with free ends."""

import pickle
import random
import re
from concurrent.futures import CancelledError

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein
from reference import ALPHABETS, holdings, planted

import textdbscan as td
from textdbscan.core.watch import Watch
from textdbscan.corpus.encoders.normalize import normalized
from textdbscan.search.inside import finder, places, stream
from textdbscan.search.inside.segments import SegmentIndex

QUESTION = "How many apples does Ann have left after lunch on Monday?"
THRESHOLDS = [{"similarity": s} for s in (1, 0.9, 0.8, 0.7, 0.5)] + [{"eps": 1}, {"eps": 7}]


@pytest.fixture(params=["chosen", "segments", "tables"])
def any_search(request, monkeypatch, vector_width):
    """Each search takes every pattern that it can: the answer must not depend on the choice."""
    factor = {"chosen": 1, "segments": 1e12, "tables": 0}[request.param]
    monkeypatch.setattr(
        finder,
        "SegmentIndex",
        lambda patterns, cutter, costs, watch: SegmentIndex(
            patterns, cutter, costs * factor, watch
        ),
    )


def found(rows, items, **options):
    pairs = td.find_pairs(rows, against=items, inside=True, **{"min_length": 1} | options)
    arrays = pairs.left, pairs.right, pairs.distance, pairs.start, pairs.end
    return list(zip(*(array.tolist() for array in arrays), strict=True))


@pytest.mark.filterwarnings("ignore:.*too short")
@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize("lengths", [(1, 12), (30, 140), (380, 900)])
@pytest.mark.sampled
def test_pairs_and_stretches_equal_the_plain_table(alphabet, lengths, any_search, request):
    rng = random.Random(request.node.name)
    for threshold in rng.sample(THRESHOLDS[1:5], 1) + rng.sample(THRESHOLDS, 2 * (lengths[0] < 99)):
        for _ in range(20):  # now and then no row holds an item, which would prove little
            rows, items = planted(rng.random(), alphabet, lengths, items=3)
            expected = holdings(rows, items, **threshold)
            assert found(rows, items, **threshold) == expected
            if expected:
                break
        assert expected


@pytest.mark.parametrize("alphabet", ["binary", "latin", "large"])
@pytest.mark.parametrize(("window", "similarity"), [(1, 1), (7, 0.8), (13, 0.9), (33, 0.7)])
def test_the_best_window_stands_for_its_item(alphabet, window, similarity, any_search):
    rows, items = planted(window, alphabet, (5, 50), rows=4, items=3)
    options = {"window": window, "similarity": similarity}
    assert found(rows, items, **options) == holdings(rows, items, **options) != []


def test_a_long_window_is_searched_in_pieces():
    rows, items = planted(3, "latin", (520, 524), rows=3, items=1)
    assert found(rows, items, window=515) == holdings(rows, items, 0.8, window=515) != []


def test_a_match_that_drifts_by_its_whole_budget_is_found_at_every_place(any_search):
    _, (item,) = planted(0, "large", (60, 60), items=1)
    spread = "".join(unit + "#" * (at % 5 == 2) for at, unit in enumerate(item))
    for stretch in (spread, item[:30] + "#" * 12 + item[30:], item[:24] + item[36:]):
        rows = ["." * place + stretch for place in range(150)]
        expected = [(row, 0, 12, row, row + len(stretch)) for row in range(150)]
        assert found(rows, [item]) == expected


@pytest.mark.parametrize("options", [{"n_jobs": 3}, {"algorithm": "brute"}])
def test_batches_threads_and_the_plain_search_change_nothing(options, monkeypatch):
    rows, items = planted(1, "latin", (20, 70), rows=40)
    monkeypatch.setattr(stream, "BATCH_UNITS", 1500)
    assert found(iter(rows), items, **options) == holdings(rows, items, 0.8)


@pytest.mark.parametrize("window", [None, 9])
def test_words_and_tokens_are_found_like_characters(window):
    rows, items = planted(2, "latin", (8, 30))
    expected = holdings(rows, items, 0.8, window=window)
    ids, words = (
        [[as_row(text) for text in side] for side in (rows, items)]
        for as_row in (
            lambda text: list(map(ord, text)),
            lambda text: " \n".join(c + c for c in text),
        )
    )
    assert found(*ids, window=window) == expected
    by_character = [(*pair, 4 * start, 4 * end - 2) for *pair, start, end in expected]
    assert found(*words, window=window, unit="word") == by_character


def test_thirteen_words_at_similarity_one_are_the_usual_rule():
    rows, items = (
        [" ".join(text) for text in side] for side in planted(4, "dna", (13, 40), 60, 20)
    )

    def grams(text):
        return {tuple(text.split()[at : at + 13]) for at in range(len(text.split()) - 12)}

    shared = [
        (r, i)
        for r, row in enumerate(rows)
        for i, item in enumerate(items)
        if grams(row) & grams(item)
    ]
    assert (
        [pair[:2] for pair in found(rows, items, unit="word", window=13, similarity=1)]
        == shared
        != []
    )


@pytest.mark.parametrize("unit", ["char", "word"])
@pytest.mark.parametrize(
    "steps",
    [
        ["case"],
        ["punctuation"],
        ["digits", "space"],
        ["unicode", "case", "accents", "punctuation", "space"],
    ],
)
def test_after_normalising_the_stretch_is_in_the_row_as_it_came(unit, steps, monkeypatch):
    monkeypatch.setattr(places, "_RUN", 5)  # so that stretches cross the seams of runs
    rng = random.Random(unit)
    words = ["Straße", "ﬁn", "e\u0301té", "—", "(a)", "12,5", "中文。字", "¨", "B", " ", "\n", "!?"]
    items = [" ".join(rng.choices(words, k=12)) for _ in range(4)] + ["!? — !? — !?"]
    rows = [
        " ".join([*rng.choices(words, k=n), rng.choice(items).upper(), *words[n:]])
        for n in range(14)
    ]
    rows.append("— !? — !? — !?")

    def units(text):
        return normalized(text, steps).split() if unit == "word" else normalized(text, steps)

    pairs = found(rows, items, unit=unit, normalize=steps, similarity=0.5)
    expected = holdings(list(map(units, rows)), list(map(units, items)), 0.5)
    assert [pair[:3] for pair in pairs] == [pair[:3] for pair in expected] != []
    for (row, item, distance, start, end), (*_, low, high) in zip(pairs, expected, strict=True):
        stretch = units(rows[row][start:end])
        assert holdings([stretch], [units(items[item])], 0.5)[0][2] == distance
        assert len(stretch) - (high - low) <= (2 if unit == "word" else 24)


def test_the_way_back_to_a_place_can_be_stopped():
    (watch := Watch()).stop()
    with pytest.raises(CancelledError):
        places.places_of_words(QUESTION, ["case"], np.array([[1, 3]]), watch)


def test_a_removed_row_names_its_closest_item_and_found_has_them_all():
    near, short = QUESTION.replace("Ann", "Bob"), QUESTION[:40].replace("a", "e", 1)
    rows = [
        "",
        f"So. {QUESTION} Two.",
        "Nothing like it, though it is quite as long as the question.",
    ]
    items = [
        near,
        "",
        short,
        QUESTION,
        "Why?",
        QUESTION,
        "An item that is nowhere to be found at all.",
    ]
    result = td.deduplicate(rows, against=items, inside=True)
    assert (result.kept.tolist(), result.duplicate_of.tolist()) == ([0, 2], [3])
    assert (result.found.tolist(), result.stats.too_short, result.stats.blank) == (
        [0, 2, 3, 5],
        1,
        1,
    )
    assert rows[1][result.start[0] : result.end[0]] == QUESTION
    by_eps, by_share = (
        td.deduplicate(rows, against=[short, QUESTION[:-1] + "!"], inside=True, **threshold)
        for threshold in ({"eps": 3}, {"similarity": 0.9})
    )
    assert (by_eps.duplicate_of.tolist(), by_share.duplicate_of.tolist()) == ([0], [1])
    assert by_share.similarity.tolist() == [1 - 1 / len(QUESTION)]
    assert pickle.loads(pickle.dumps(result)).corpus.columns[0][1] == rows[1]


def test_within_then_compares_the_whole_rows_that_are_left():
    rows = [f"{QUESTION} 1", "a plain row of text", f"{QUESTION} 2", "a plain row of texts"]
    for inside in (True, False):
        result = td.deduplicate(
            rows, against=["x", QUESTION], inside=inside, within=True, keep="longest"
        )
        assert (result.removed.tolist(), result.duplicate_of.tolist()) == ([0, 1, 2], [1, 3, 1])
        assert (result.in_reference.tolist(), result.found.tolist()) == ([True, False, True], [1])
    result = td.deduplicate(rows, against=[QUESTION], inside=True, within=True, transitive=True)
    assert (result.start.tolist(), result.end.tolist()) == ([0, 0, -1], [57, 57, -1])


def test_columns_are_joined_on_either_side():
    table = {"title": ["Sums", None], "body": [QUESTION, QUESTION[:20]]}
    items = {"a": ["Sums"], "b": [QUESTION[:30]], "c": [QUESTION[31:]]}
    assert found(table, items, column=["title", "body"], against_column=list(items)) == [
        (0, 0, 1, 0, 62)
    ]
    assert found(table, [QUESTION], column=["title", "body"]) == [(0, 0, 0, 5, 62)]


def test_no_rows_a_huge_row_and_an_item_in_every_row():
    assert td.deduplicate([], against=[QUESTION], inside=True).found.tolist() == []
    huge = "lorem ipsum " * 300_000 + QUESTION
    for options in ({}, {"unit": "word", "normalize": "all"}):
        assert found([huge], [QUESTION], **options) == [(0, 0, 0, 3_600_000, len(huge))]
    assert len(found([QUESTION] * 5000, [QUESTION])) == 5000
    assert found(["a" * 300_000], ["a" * 50]) == [(0, 0, 0, 0, 50)]


def test_a_work_folder_resumes_and_never_takes_a_changed_batch_for_the_old(tmp_path, monkeypatch):
    monkeypatch.setattr(stream, "BATCH_UNITS", 1500)
    rows, items = planted(5, "latin", (40, 70), rows=30)
    first, again = (
        td.deduplicate(rows, against=items, inside=True, work_dir=tmp_path) for _ in "12"
    )
    assert first.stats.distance_calls > again.stats.distance_calls == 0
    assert np.array_equal([first.removed, first.start], [again.removed, again.start])
    changed = td.deduplicate(rows[::-1], against=items, inside=True, work_dir=tmp_path)
    assert changed.removed.tolist() == sorted(29 - first.removed)
    with pytest.raises(ValueError, match="on another input"):
        td.deduplicate(rows, against=items[1:], inside=True, work_dir=tmp_path)
    with pytest.raises(ValueError, match="with inside True"):
        td.deduplicate(rows, against=items, work_dir=tmp_path)


def test_items_that_are_left_out_are_counted(caplog):
    with caplog.at_level("INFO", "textdbscan"):
        result = td.deduplicate([QUESTION], against=[QUESTION, QUESTION[:31], None], inside=True)
    assert result.stats.too_short == 1
    assert "1 of the reference's 3 rows are too short" in caplog.text
    with pytest.warns(UserWarning, match="too short"):
        assert not len(td.find_pairs([QUESTION], against=[QUESTION], inside=True, eps=57))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"against": None}, "give against too"),
        ({"metric": "indel"}, "not indel"),
        (
            {"metric": Levenshtein.distance, "metric_params": {"weights": (1, 1, 2)}},
            "metric_params",
        ),
        ({"truncate": 9}, "give window"),
        ({"normalize": "order"}, "scatter"),
        ({"algorithm": "sketch"}, "use algorithm auto"),
        ({"inside": False, "window": 3}, "give inside too"),
        ({"window": 0}, "window must be a whole number"),
        ({"against": ["ab" * 50_001]}, "with window=N"),
        ({"against": [range(20)]}, "row 0 and the reference must both be strings"),
        ({"against": [QUESTION, 7]}, "the reference's row 1 is int 7"),
    ],
)
def test_what_cannot_work_is_refused_with_a_remedy(options, message):
    with pytest.raises((ValueError, TypeError), match=re.escape(message)):
        td.deduplicate([QUESTION], **{"against": [QUESTION], "inside": True} | options)
