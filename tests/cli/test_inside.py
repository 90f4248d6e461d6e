import csv
import json
from pathlib import Path

import pytest
from command import rows_of, run, write

APPLES = "How many apples does Ann have left after lunch on Monday?"
TRAIN = "When does the night train from Oslo arrive in Bergen today?"
BOTH = "--against a.jsonl#question --against b.jsonl#prompt"


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder):
    posts = [
        f"Hi all. {APPLES.replace('Ann', 'Bob')} Thanks!",
        "Nothing here.",
        f"<b> {TRAIN}",
        "Nothing here!",
    ]
    write(
        {
            "posts.jsonl": [{"text": text} for text in posts],
            "a.jsonl": [
                {"question": q, "answer": "It is two, I think."} for q in (APPLES, "Why?", "")
            ],
            "b.jsonl": [{"prompt": APPLES[::-1]}, {"prompt": TRAIN}],
        }
    )


def test_rows_that_hold_an_item_go_and_each_reference_is_told():
    reports = "--report r.json --report r.md --report r.csv"
    done = run(f"dedup posts.jsonl {BOTH} --inside --removed r.jsonl {reports}")
    assert done.stdout == '{"text": "Nothing here."}\n{"text": "Nothing here!"}\n'
    assert "a.jsonl: 1 of 3 rows found (33.3%), 1 blank, 1 too short." in done.stderr
    first, second = rows_of(Path("r.jsonl").read_text())
    assert (first["start"], first["end"], first["distance"], second["duplicate_of"]) == (
        8,
        65,
        3,
        4,
    )
    assert json.loads(Path("r.json").read_text())["summary"]["references"] == [
        {"name": "a.jsonl", "rows": 3, "found": 1, "blank": 1, "too_short": 1},
        {"name": "b.jsonl", "rows": 2, "found": 1, "blank": 0, "too_short": 0},
    ]
    markdown = Path("r.md").read_text()
    assert "| b.jsonl | 2 | 1 | 50.0% |" in markdown
    assert "<i>Hi all. </i>How many apples does <del>Ann</del><ins>Bob</ins> have" in markdown
    assert "<b>" not in markdown
    records = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert [(r["role"], r["stretch"]) for r in records[2:]] == [
        ("reference", ""),
        ("removed", TRAIN),
    ]


@pytest.mark.parametrize("more", ["", "--work-dir work"])
def test_within_removes_duplicates_too(more):
    done = run(
        f"dedup posts.jsonl {BOTH} --inside --within --removed - --check --report r.csv {more}"
    )
    assert [(r["in_reference"], r["start"]) for r in rows_of(done.stdout)] == [
        (True, 8),
        (True, 4),
        (False, -1),
    ]
    assert "2 for the reference, 1 for a kept row" in done.stderr
    assert ",kept," in Path("r.csv").read_text()


def test_pairs_have_their_stretch():
    run(f"pairs posts.jsonl {BOTH} --inside --unit word --window 6 --similarity 1 -o p.jsonl")
    pairs = rows_of(Path("p.jsonl").read_text())
    assert [pair["stretch"] for pair in pairs] == ["have left after lunch on Monday?", TRAIN[:30]]
    assert all(pair["left_text"][pair["start"] : pair["end"]] == pair["stretch"] for pair in pairs)


@pytest.mark.parametrize(
    ("more", "expected"), [("--inside", [[1, 1], [2, 2]]), ("", [[0, 0], [1, 1]])]
)
def test_a_sweep_gives_the_rows_removed_and_the_items_found(more, expected):
    reports = " ".join(f"--report s.{form}" for form in ("json", "md", "csv", "html"))
    done = run(f"sweep posts.jsonl {BOTH} {more} --similarity 1,0.8 {reports}")
    assert done.stdout.split()[:3] == ["similarity", "removed", "found"]
    steps = json.loads(Path("s.json").read_text())["steps"]
    assert [[step["removed"], step["found"]] for step in steps] == expected
    assert steps[1]["examples"][0]["right"]["input"] == 0


def test_all_prose_is_searched_and_a_reference_is_asked_about():
    write({"two.jsonl": [{"title": "A title of words", "body": f"And {TRAIN}"}]})
    done = run("dedup two.jsonl --against b.jsonl --inside --removed - --check")
    assert rows_of(done.stdout)[0]["start"] == len("A title of words\nAnd ")
    assert "which column" in run("dedup posts.jsonl --against a.jsonl --inside").stderr


def test_a_file_with_a_hash_in_its_name_wins_and_one_file_may_give_two_columns():
    write({"b.jsonl#x": f"{APPLES}\n"})
    assert "1 of 1 row found" in run("dedup posts.jsonl --against b.jsonl#x --inside").stderr
    done = run("dedup posts.jsonl --against a.jsonl#question --against a.jsonl#answer")
    assert "a.jsonl#answer: 0 of 3 rows found" in done.stderr
    assert "warning" not in done.stderr
    assert len(run("dedup a.jsonl#answer").stdout.splitlines()) == 1


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("dedup posts.jsonl --inside", 2, "give against too"),
        ("dedup posts.jsonl --within", 2, "give against too"),
        (f"pairs posts.jsonl {BOTH} --inside --metric jaccard", 2, "not jaccard"),
        (f"sweep posts.jsonl {BOTH} --truth text", 2, "are for clusters"),
        (f"sweep posts.jsonl {BOTH} --inside --eps 1,58", 1, "--min-length 59"),
        ("dedup posts.jsonl --against a.jsonl#nope --inside", 1, "no column 'nope'"),
        (f"dedup posts.jsonl {BOTH} --against a.jsonl#answer --inside --check", 1, "every row of"),
    ],
)
def test_what_cannot_work_is_refused(arguments, status, message):
    done = run(arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr
