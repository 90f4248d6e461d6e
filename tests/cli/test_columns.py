"""Which columns are compared when none is named, and what a reference must have."""

import json
from pathlib import Path

import pytest
from command import rows_of, run, write

from textdbscan import load

TEXTS = [
    "The ferry leaves the pier at dawn.",
    "Knead the dough until it springs.",
    "Owls hunt by sound.",
]


def kept(rows, flags=""):
    write({"a.jsonl": rows})
    done = run(f"dedup a.jsonl {flags}")
    assert done.returncode == 0, done.stderr
    return [rows.index(row) for row in rows_of(done.stdout)], done.stderr


@pytest.mark.parametrize(("tag", "text"), [("0", "1"), ("1", "0"), ("2", "1")])
def test_a_chosen_column_is_never_taken_for_a_position(tag, text):
    rows = [{tag: "en", text: each} for each in TEXTS]
    assert kept(rows)[0] == [0, 1, 2]
    write({"b.jsonl": [{text: "later", tag: "en"}]})
    assert load(["a.jsonl", "b.jsonl"]) == [*TEXTS, "later"]


def test_a_number_is_a_position_and_a_column_of_that_name_is_a_warning():
    rows = [{"0": "en", "1": text} for text in TEXTS]
    stay, told = kept(rows, "--column 1 -q")
    assert stay == [0]
    assert told.endswith("The one named '1' is --column 2.\n")
    assert kept(rows, "--column 2 -q") == ([0, 1, 2], "")


def test_dedup_compares_an_instructions_input_too():
    rows = [
        {"instruction": "Give the opposite.", "input": word, "n": n}
        for n, word in enumerate(["hot", "", "wide", "hot"])
    ]
    stay, told = kept(rows)
    assert stay == [0, 1, 2]
    assert "columns instruction and input" in told


def test_the_fields_of_an_object_are_columns():
    pairs = [
        ("The shop is shut.", "Zu."),
        ("The shop is shut.", "Geschlossen."),
        ("The shop is shut!", "Zu."),
    ]
    stay, told = kept([{"translation": {"en": en, "de": de}} for en, de in pairs])
    assert stay == [0, 1]
    assert "columns translation.en and translation.de" in told


@pytest.mark.parametrize(
    "date",
    ["{} Mar 2024", "March {}th, 2024", "3/{}/2024 10:00 AM", "Tue, {} Mar 2024 10:00:00 GMT"],
)
def test_a_date_is_no_prose(date):
    rows = [{"q": TEXTS[day % 2], "on": date.format(day * 7)} for day in range(1, 5)]
    stay, told = kept(rows)
    assert stay == [0, 1]
    assert "column q:" in told


def test_sums_are_prose():
    assert kept([{"task": TEXTS[0], "sum": text} for text in ("1234 + 5678", "9 - 70 + 2")])[0] == [
        0,
        1,
    ]


def test_with_a_reference_dedup_asks_and_pairs_warns():
    write({"a.jsonl": [{"instruction": TEXTS[2], "output": TEXTS[0] * 3}]})
    write({"b.jsonl": [{"instruction": TEXTS[2], "output": "yes"}]})
    assert "which column" in run("dedup a.jsonl --against b.jsonl").stderr
    done = run("pairs a.jsonl --against b.jsonl -q")
    assert len(done.stdout.splitlines()) == 1
    assert done.stderr.startswith("warning: a.jsonl: only 'output' is compared")
    assert "'instruction'" in done.stderr


def test_a_column_without_text_is_a_warning():
    assert "has no text in 'text'" in kept([{"text": None, "body": TEXTS[0]}], "-q")[1]


@pytest.mark.parametrize("command", ["dedup --check", "pairs"])
@pytest.mark.parametrize(
    ("reference", "message"),
    [([], "has no rows"), ([{"text": " ", "q": TEXTS[0]}, {"text": None}], "'text', 'q': give")],
)
def test_a_reference_with_nothing_to_compare_is_an_error(command, reference, message):
    write({"a.jsonl": [{"text": TEXTS[0]}], "good.jsonl": [{"text": "x"}], "b.jsonl": reference})
    done = run(f"{command} a.jsonl --against good.jsonl --against b.jsonl")
    assert done.returncode == 1
    assert done.stderr.startswith("error: the reference b.jsonl ")
    assert message in done.stderr
    if reference:
        assert run("dedup a.jsonl --against b.jsonl --against-column q --check").returncode == 3


def test_blanks_in_a_reference_are_counted_and_past_half_a_warning():
    write({"a.txt": "a\n", "d/0.jsonl": [], "d/1.jsonl": [{"text": "b"}, {"text": ""}]})
    told = run("dedup a.txt --against d").stderr
    assert ": 1 blank." in told
    assert "warning" not in told
    write({"d/2.jsonl": [{"text": None}]})
    assert "warning: 2 of the reference's 3 rows" in run("dedup a.txt --against d -q").stderr


@pytest.mark.parametrize(
    "table", ["id\ttext\n1\t{}\n", "text,id\n{},1\n", '{{"id": 1, "text": "{}"}}\n']
)
@pytest.mark.parametrize("flags", ["", "--column text"])
def test_a_text_file_whose_first_line_names_the_column_is_a_table(table, flags):
    write({"b.txt": table.format(TEXTS[0])})
    assert kept([{"text": text} for text in TEXTS], f"--against b.txt {flags} -q") == ([1, 2], "")


def test_json_on_standard_input_stays_json():
    rows = [{"text": text, "label": "a"} for text in TEXTS]
    assert json.loads(run("dedup -", json.dumps(rows, indent=2)).stdout) == rows


def test_a_table_without_a_header_gains_none():
    write({"a.tsv": "".join(f"ham\t{text}\n" for text in TEXTS)})
    run("dedup a.tsv -o out.csv")
    assert Path("out.csv").read_text() == "".join(f"ham,{text}\n" for text in TEXTS)
    assert load("out.csv") == TEXTS
