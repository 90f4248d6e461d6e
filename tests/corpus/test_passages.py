"""Passages are rows to the search, and what is cut can be put back."""

import random
import re
import tracemalloc

import pytest
from reference import ALPHABETS, families

import textdbscan as td

FOOTER = "Sent from a telephone with very small keys"


def plain_passages(text, kind):
    """The start and end of each cut that could be made, and the text that is compared."""
    end = "\n" if "\n" in text else "\r"
    found, place, is_open = [], 0, False
    for line in re.findall(f"[^{end}]*{end}|[^{end}]+", text):
        if line.strip() and not (is_open and kind == "paragraph"):
            found.append([place, place])
        place, is_open = place + len(line), bool(line.strip())
        if found:
            found[-1][1] = place
    return [(start, stop, text[start:stop].strip()) for start, stop in found]


def documents(seed, alphabet="latin"):
    rng, lines = random.Random(seed), families(seed, 60, (1, 25), alphabet)
    texts = [None, "", " \n "]
    for _ in range(50):
        end = rng.choice(["\n", "\r\n", "\r"])
        gaps = [end, end, 2 * end, f" {end}\t{end}\u3000", f"\x0c{end}  ", "\u2028"]
        parts = [
            part for _ in range(rng.randint(1, 5)) for part in (rng.choice(gaps), rng.choice(lines))
        ]
        texts.append("".join([*parts, rng.choice(["", *gaps])][rng.randint(0, 1) :]))
    return texts


def assert_cut_as_rows(texts, kind, least, scores=None, **options):
    size = (lambda text: len(text.split())) if options.get("unit") == "word" else len
    passages = [
        (row, *passage)
        for row, text in enumerate(texts)
        for passage in plain_passages(text or "", kind)
        if size(passage[2]) >= least
    ]
    own = {name: [options[name][row] for row, *_ in passages] for name in options.keys() & {"by"}}
    own |= {"keep": [scores[row] for row, *_ in passages]} if scores else {}
    own |= {"min_length": least} if options.get("inside") else {}
    plain = td.deduplicate(
        [passage[3] for passage in passages], **options | own | {"work_dir": None}
    )
    options |= {"keep": scores} if scores else {}
    result = td.deduplicate(texts, passages=kind, min_length=least, **options)
    cuts = result.cuts
    assert (
        list(zip(cuts.row, cuts.start, cuts.end, strict=True))
        == [passages[at][:3] for at in plain.removed]
        != []
    )
    assert cuts.distance.tolist() == plain.distance.tolist()
    for at, named in enumerate(plain.duplicate_of):
        source = options["against"] if cuts.in_reference[at] else texts
        repeated = source[cuts.duplicate_of[at]][cuts.duplicate_start[at] : cuts.duplicate_end[at]]
        assert repeated == (source[named] if cuts.in_reference[at] else passages[named][3])
    for row, (text, left) in enumerate(zip(texts, result.texts, strict=True)):
        spans = list(zip(cuts.start[cuts.row == row], cuts.end[cuts.row == row], strict=True))
        if row in result.removed:
            assert left is None
            assert not text[: spans[0][0]].strip()
            left = text[: spans[0][0]]
        assert not spans or left.strip() or row in result.removed
        for start, end in spans:
            left = left[:start] + text[start:end] + left[start:]
        assert left == text
    return result


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize("kind", ["line", "paragraph"])
def test_cuts_are_those_of_the_passages_as_rows_and_can_be_put_back(alphabet, kind):
    assert len(assert_cut_as_rows(documents(kind, alphabet), kind, 4).removed)


@pytest.mark.parametrize(
    "options",
    [
        {"unit": "word"},
        {"keep": "longest"},
        {"scores": random.Random(0).choices([1, 2, 3, None], k=53)},
        {"transitive": True, "metric": "indel"},
        {"metric": "jaccard", "similarity": 0.5},
        {"metric": lambda a, b: abs(len(a) - len(b)), "eps": 0},
        {"by": [row % 2 for row in range(53)], "ignore": "e+"},
        {"against": families(0, 30, (1, 25))},
        {"against": families(0, 30, (1, 25)), "within": True},
        {"against": families(0, 30, (1, 25)), "inside": True},
        {"against": families(0, 30, (1, 25)), "inside": True, "within": True},
    ],
)
def test_the_other_options_apply_to_passages(options, tmp_path):
    assert_cut_as_rows(documents(0), "line", 2, **options)
    if not callable(options.get("metric")):
        assert_cut_as_rows(documents(0), "line", 2, work_dir=tmp_path, **options)


def test_an_emptied_row_has_the_evidence_of_its_first_cut():
    texts = [f"Hi\n\n{FOOTER}", f"\n{FOOTER}!\n{FOOTER}\n", f"Yes\n{FOOTER}\n\nNo"]
    result = td.deduplicate(texts, passages="line")
    assert result.texts == [texts[0], None, "Yes\nNo"]
    assert (result.removed.tolist(), result.duplicate_of.tolist(), result.distance.tolist()) == (
        [1],
        [0],
        [1],
    )
    assert (result.kept.tolist(), result.stats.rows) == ([0, 2], 3)


def test_no_passages_an_enormous_line_and_a_document_that_repeats_itself():
    assert td.deduplicate([], passages="line").texts == []
    assert td.deduplicate(["short", "short", None], passages="line").texts == [
        "short",
        "short",
        None,
    ]
    line = "word " * 500_000
    assert td.deduplicate([line, f"a\n{line}."], passages="line").texts == [line, "a\n"]
    assert td.deduplicate([f"{FOOTER}\n" * 50_000], passages="line").texts == [f"{FOOTER}\n"]


def test_a_result_holds_no_copy_of_the_text():
    texts = ["\n".join(families(seed, 4, (2000, 2000), change=0)) for seed in range(60)]
    td.deduplicate(texts[:2], passages="line")
    tracemalloc.start()
    result = td.deduplicate(texts, passages="line")
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(result.cuts)
    assert held < sum(map(len, texts)) / 4


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        (["a", [{"role": "user", "content": "a"}]], {}, "row 1 is a conversation"),
        ({"a": ["x"], "b": ["y"]}, {"column": ["a", "b"]}, "name one"),
        ([[1, 2]], {}, "row 0 is list"),
        (["a"], {"passages": "sentence"}, "one of line, paragraph"),
        (["a", "b"], {"keep": [1]}, "each of 2 rows"),
    ],
)
def test_what_has_no_passages_is_refused(texts, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        td.deduplicate(texts, **{"passages": "line"} | options)
