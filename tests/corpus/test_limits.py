import random

import pytest
from command import run

import textdbscan as td
from textdbscan.corpus import items
from textdbscan.corpus.encoders import base
from textdbscan.corpus.encoders.base import MOST_UNITS
from textdbscan.corpus.encoders.normalize import STEPS, normalized
from textdbscan.corpus.encoders.texts import TextEncoder
from textdbscan.options import check_options
from textdbscan.reports.edits import marked

TOO_LONG = "a " * (MOST_UNITS + 1)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"unit": "word"},
        {"normalize": "case"},
        {"truncate": 2 * MOST_UNITS},
        {"metric": "jaccard"},
        {"metric": lambda a, b: 0, "eps": 1, "unit": "word"},
        {"work_dir": "work"},
    ],
    ids=lambda options: ",".join(options),
)
def test_a_text_past_the_limit_is_refused_by_its_row(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=r"row 2 has more than 1,000,000 .* truncate"):
        td.cluster(["a", None, TOO_LONG], **options)


def test_tokens_have_the_same_limit():
    with pytest.raises(ValueError, match="row 1 has more than 1,000,000 words or tokens"):
        td.cluster([[1], range(MOST_UNITS + 1)])


def test_the_limit_counts_what_is_compared():
    assert td.cluster([TOO_LONG, TOO_LONG + "b"], truncate=9).labels.tolist() == [0, 0]
    padded = " " * 3 * MOST_UNITS + "a"
    assert td.cluster([padded, "a"], normalize="space").labels.tolist() == [0, 0]


def test_the_command_names_the_file_and_line(tmp_path):
    (tmp_path / "a.txt").write_text(f"a\n{TOO_LONG}\n")
    done = run(f"dedup {tmp_path}/a.txt")
    assert (done.returncode, done.stdout) == (1, "")
    assert "a.txt:2 has more than 1,000,000 characters" in done.stderr


@pytest.mark.parametrize("unit", ["char", "word"])
def test_the_start_of_a_huge_text_gives_the_units_that_the_whole_would(unit, monkeypatch):
    monkeypatch.setattr(base, "MOST_UNITS", 20)
    monkeypatch.setattr(base, "_NEAR_THE_CUT", 5)
    rng = random.Random(0)
    for _ in range(500):
        text = "".join(rng.choice("aE\u0301 .1ßﬁ") * rng.choice([1, 1, 3]) for _ in range(200))
        text = rng.choice(" .1") * rng.choice([0, 90]) + text
        steps, truncate = tuple(step for step in STEPS if rng.random() < 0.4), rng.randint(1, 20)
        whole = normalized(text, steps)
        expected = (whole.split() if unit == "word" else whole)[:truncate]
        assert TextEncoder(unit, steps, truncate, None).units(text) == expected


def test_a_huge_text_is_not_normalised_whole(monkeypatch):
    seen = []
    monkeypatch.setitem(STEPS, "case", lambda text: seen.append(len(text)) or text)
    with pytest.raises(ValueError, match="row 0"):
        td.cluster(["a" * 20 * MOST_UNITS], normalize="case")
    assert max(seen) == 2 * MOST_UNITS


def test_edits_are_marked_only_in_the_start_of_a_huge_text():
    pieces = marked(TOO_LONG + "x", TOO_LONG + "y", check_options(truncate=9))
    assert pieces == [("same", TOO_LONG[:MOST_UNITS])]


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(items, "MOST_ROWS", 2)
    with pytest.raises(ValueError, match="there are 3 rows, and 2 is the limit"):
        td.deduplicate(["a", "b"], against=["c"])
