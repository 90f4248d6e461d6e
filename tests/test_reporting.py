"""Reports in the forms that are plain text, from Python and from the command."""

import csv
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from command import run
from markdown_it import MarkdownIt

import textdbscan as td
from textdbscan.reports import FORMS

HOSTILE = [
    "<script>alert(1)</script> <!-- &amp; \"quoted\", 'too'",
    r"# **a** _b_ `c` ~~d~~ [e](f) ![g](h) <http://i.j> | k \| l \ ",
    "\x1b[31mred\x07\nnext\r\n| line",
    "=1+1",
    "@SUM(A1)",
]
FILE, COLUMNS = "=<b>*a*|.jsonl", ["=<i>_q_|", "</script>`r`"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(result, name, **options):
    td.write_report(result, name, **options)
    return Path(name).read_text("utf-8")


def records(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def rendered(name):
    """The text of each cell, heading and paragraph, none of which may hold markup."""
    tokens = MarkdownIt("js-default", {"html": True}).parse(Path(name).read_text("utf-8"))
    lines = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for line in lines for child in line} == {"text"}
    assert "html_block" not in {token.type for token in tokens}
    return ["".join(child.content for child in line) for line in lines]


@pytest.mark.parametrize("command", ["cluster", "dedup", "sweep"])
@pytest.mark.parametrize("text", HOSTILE)
def test_texts_and_the_names_of_files_and_columns_stay_text(command, text):
    Path(FILE).write_text(f"{json.dumps(dict.fromkeys(COLUMNS, text))}\n" * 2)
    columns = " ".join(f"--column '{name}'" for name in COLUMNS)
    done = run(f"{command} '{FILE}' {columns} --report r.md --report r.csv --report r.json")
    assert done.returncode == 0, done.stderr

    shown, escaped = rendered("r.md"), text.encode("unicode_escape").decode()
    visible = text if text.isprintable() else escaped
    assert {f"{visible} | {visible}".strip(), f"{FILE}:1"} <= set(shown)
    assert any(" and ".join(COLUMNS) in line for line in shown)

    record, side = records("r.csv")[0], "left_" if command == "sweep" else ""
    assert record[f"{side}input"] == f"'{FILE}"
    assert record[f"{side}text_{COLUMNS[0]}"] == (f"'{text}" if text[0] in "=@" else text)

    report = Path("r.json").read_text("utf-8")
    assert json.dumps([text, text]) in report
    assert json.loads(report)["inputs"][0]["columns"] == COLUMNS


def test_the_released_headers_and_roles():
    header = "group,size,role,row,input,line,copy_of,distance,similarity,text"
    texts = ["hallo", "hello", "hello", "hallos"]
    assert written(td.cluster(texts, min_samples=4), "r.csv").splitlines() == [
        header,
        "0,4,representative,0,texts,1,,0,1.0,hallo",
        "0,4,border,1,texts,2,,1,0.8,hello",
        "0,4,border,2,texts,3,1,1,0.8,hello",
        f"0,4,border,3,texts,4,,1,{5 / 6},hallos",
    ]
    assert written(td.deduplicate(["hallo"], against=["hello"]), "r.csv").splitlines() == [
        header,
        "0,2,reference,0,against,1,,0,1.0,hello",
        "0,2,removed,0,texts,1,,1,0.8,hallo",
    ]


def test_markdown_tells_a_reference_from_the_row_with_its_number():
    report = written(td.deduplicate(["hallo", "hallo"], against=["hello"]), "r.md")
    assert "| against:1 | reference | 1 | hello |\n| texts:1 | 0.80 | 2 | hallo |" in report


@pytest.mark.parametrize(
    ("find", "left_out"), [(td.cluster, "100 clustered rows"), (td.deduplicate, "50 removed rows")]
)
def test_markdown_says_what_it_leaves_out_and_csv_leaves_nothing_out(find, left_out):
    result = find([str(n) for n in range(150)] * 2, eps=0)
    assert f"leaves out {left_out}" in written(result, "r.md")
    td.write_report(result, "r.csv")
    assert sorted(int(record["row"]) for record in records("r.csv")) == list(range(300))


def test_markdown_says_what_it_cuts_of_a_group_and_a_text():
    report = written(td.cluster([f"{'a' * 600}{n:02}" for n in range(25)]), "r.md")
    assert "leaves out 15 more rows" in report
    assert "(102 more characters)" in report


@pytest.mark.parametrize("find", [td.cluster, td.deduplicate])
def test_a_run_with_no_duplicates_says_so(find):
    assert "No duplicates were found in 2 rows." in written(find(["cat", "zebra"]), "r.md")


@pytest.mark.parametrize("find", [td.cluster, td.deduplicate, td.sweep])
@pytest.mark.parametrize(
    ("rows", "options", "texts"),
    [
        ([[1, 2, 3], [1, 2, 4], None], {}, ["1 2 4"]),
        (np.array([[0, 0.5], [0, 1]]), {"metric": "euclidean"}, ["0.0 1.0"]),
        ([1j, 2j], {"metric": lambda a, b: abs(a - b)}, ["2j"]),
        ({"a": ["cat", "cut"], "b": [math.nan] * 2}, {"column": ["a", "b"]}, ["cut", None]),
    ],
)
def test_rows_that_are_no_strings_are_spelled_out(find, rows, options, texts):
    result = find(rows, eps=1, **options)
    reports = {ending: written(result, f"r{ending}") for ending in FORMS}
    assert json.dumps(texts) in reports[".json"]
    assert texts[0] in reports[".md"]
    assert texts[0] in reports[".csv"]


def test_an_infinite_distance_is_null():
    result = td.cluster([0, 1, 2], eps=1, metric=lambda a, b: b - a if b - a < 2 else math.inf)
    (group,) = json.loads(written(result, "r.json"))["groups"]
    assert [member["distance"] for member in group["members"]] == [0, 1, None]


def test_a_sweep_is_scored_against_the_truth():
    results = td.sweep(["cat", "cut", "dog"], eps=[0, 1])
    steps = json.loads(written(results, "r.json", truth=np.array([7, 7, 8])))["steps"]
    assert [step["ari"] for step in steps] == [0, 1]


def test_a_wrong_argument_is_refused_and_nothing_is_written():
    one, other = td.cluster(["a"]), td.cluster(["b"])
    for result, name, truth, message in [
        (one, "r.pdf", None, ".md, .json, .csv"),
        (td.find_pairs(["a"]), "r.md", None, "cluster, deduplicate or sweep"),
        ([], "r.md", None, "cluster, deduplicate or sweep"),
        ([one, other], "r.md", None, "one call of sweep"),
        (one, "r.md", [0], "put it in a list"),
        ([one], "r.md", [0, 1], "each of 1 rows"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            td.write_report(result, name, truth=truth)
    assert not list(Path().iterdir())


def test_importing_the_package_leaves_the_reports_alone():
    code = "import sys, textdbscan; sys.exit('textdbscan.reports' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
