import gzip
import json
import os
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import run

CHAIN = "aaaaaaaaaa\naaaaaaaabb\naaaaaabbbb\n"  # each line matches only the next


def write_records(name, records):
    Path(name).write_text("".join(f"{json.dumps(record)}\n" for record in records))


def records_of(text):
    return [json.loads(line) for line in text.splitlines()]


def test_short_texts_are_neither_dropped_nor_merged():
    assert run("dedup -", "cat\ndog\ncat\n").stdout == "cat\ndog\n"


@pytest.mark.parametrize(
    ("text", "near", "other"),
    [
        ("今天下午我们去公园散步", "今天下午我们去公园跑步", "请把窗户关上"),
        ("明日の朝は雨が降るでしょう", "明日の夜は雨が降るでしょう", "駅はどこですか"),
        ("วันนี้อากาศดีมากเลยครับ", "วันนี้อากาศดีมากเลยค่ะ", "ห้องน้ำอยู่ที่ไหน"),
        ("ذهب الولد إلى المدرسة صباحا", "ذهب الولد الى المدرسة صباحا", "أين المحطة"),
    ],
)
def test_other_scripts_need_no_options(text, near, other):
    assert run("dedup -", f"{text}\n{near}\n{other}\n").stdout == f"{text}\n{other}\n"


def test_a_chain_removes_its_far_end_only_on_request():
    assert run("dedup -", CHAIN).stdout == "aaaaaaaaaa\naaaaaabbbb\n"
    assert run("dedup - --transitive", CHAIN).stdout == "aaaaaaaaaa\n"
    assert run("dedup - --transitive --min-samples 4", CHAIN).stdout == CHAIN


def test_empty_null_and_missing_texts_are_kept_and_counted():
    write_records("a.jsonl", [{"text": "x"}, *[{"text": ""}, {"text": None}, {"id": 1}] * 2])
    done = run("dedup a.jsonl")
    assert done.stdout == Path("a.jsonl").read_text()
    assert done.stderr.startswith("7 rows from a.jsonl, column text: 1 distinct, 6 blank.")


@pytest.mark.parametrize(
    ("name", "head", "row"),
    [
        ("a.csv", "id,text\n", f"1,{'x' * 1_000_000}\n"),
        ("a.txt", "", "one\u2028line\n"),
        ("a.jsonl", "", '{"text": "half \\ud83d"}\n'),
    ],
    ids=["huge field", "line separator", "lone surrogate"],
)
def test_an_awkward_row_is_one_row_and_comes_back_as_it_was(name, head, row):
    Path(name).write_text(head + row * 2, "utf-8")
    assert run(f"dedup {name} --report r.json --removed gone.jsonl").stdout == head + row
    assert json.loads(Path("r.json").read_bytes())["summary"]["removed"] == 1


@pytest.mark.parametrize(
    ("name", "content", "place"),
    [
        ("a.jsonl", b'{"text": "a"}\n{"text": \n{"text": "b"}\n', r"a\.jsonl(:|, line )2\b"),
        ("a.txt.gz", gzip.compress(b"line\n" * 9)[:-6], r"a\.txt\.gz.*(:|line )\d"),
    ],
    ids=["broken line", "truncated"],
)
def test_a_broken_input_is_named_and_leaves_no_output(name, content, place):
    Path(name).write_bytes(content)
    done = run(f"dedup {name} -o clean/ --removed gone.jsonl --report r.json")
    assert (done.returncode, os.listdir()) == (1, [name])
    assert re.search(place, done.stderr)


def test_shards_come_back_as_shards_and_each_removal_is_explained():
    Path("in").mkdir()
    write_records("in/0.jsonl", [{"row": "a", "text": "hello"}])
    write_records("in/1.jsonl", [{"row": "b", "text": "hallo"}, {"row": "c", "text": "other"}])
    done = run("dedup in -o out/ --removed gone.jsonl")
    assert (done.returncode, done.stdout) == (0, "")
    assert "Removed 1 row (33.3%): 0 identical, 1 near. That leaves 2." in done.stderr
    assert Path("out/0.jsonl").read_bytes() == Path("in/0.jsonl").read_bytes()
    assert records_of(Path("out/1.jsonl").read_text()) == [{"row": "c", "text": "other"}]
    evidence = {"row_": 1, "duplicate_of": 0, "distance": 1, "similarity": 0.8}
    assert records_of(Path("gone.jsonl").read_text()) == [{"row": "b", "text": "hallo", **evidence}]


def test_against_removes_only_what_leaks_and_the_report_shows_both_sides():
    pq.write_table(pa.table({"q": ["twice", "twice", "hallo"]}), "train.parquet")
    Path("test.txt").write_text("other\nhello\n")
    done = run("dedup train.parquet --column q --against test.txt --report r.json")
    assert records_of(done.stdout) == [{"q": "twice"}] * 2
    assert "Against 2 rows from test.txt." in done.stderr
    report = json.loads(Path("r.json").read_text())
    assert (report["kind"], report["settings"]["keep"]) == ("dedup", None)
    inputs = [(one["first_row"], one["columns"], one["reference"]) for one in report["inputs"]]
    assert inputs == [(0, ["q"], False), (0, [], True)]
    counts = {"kept": 2, "removed": 1, "identical": 0, "reference_rows": 2}
    assert report["summary"].pop("references")[0]["found"] == 1
    assert report["summary"] == {"rows": 3, "distinct": 2, "blank": 0, **counts}
    keys = ["row", "input", "line", "core", "copy_of", "distance", "similarity", "texts"]
    members = [(1, 1, 2, None, None, 0, 1.0, ["hello"]), (2, 0, 3, None, None, 1, 0.8, ["hallo"])]
    members = [dict(zip(keys, member, strict=True)) for member in members]
    assert report["groups"] == [{"label": 0, "size": 2, "representative": 1, "members": members}]


def test_a_report_leads_each_group_with_the_kept_row():
    run("dedup - --keep longest --report r.json", "cat\ncat\nhello\nhello\nhello!\n")
    report = json.loads(Path("r.json").read_text())
    groups = [[(m["row"], m["copy_of"]) for m in group["members"]] for group in report["groups"]]
    assert groups == [[(4, None), (2, None), (3, 2)], [(0, None), (1, 0)]]
    assert (report["settings"]["keep"], report["settings"]["min_samples"]) == ("longest", None)


def test_several_columns_must_all_match_whatever_the_reference_calls_them():
    write_records("a.jsonl", [{"q": "hello", "a": "yes"}, {"q": "hello", "a": "no"}])
    Path("b.csv").write_text("ask,say\nhallo,no\n")
    both = "--column q --column a --against b.csv --against-column ask --against-column say"
    done = run(f"dedup a.jsonl {both}")
    assert records_of(done.stdout) == [{"q": "hello", "a": "yes"}]
    assert "columns q and a" in done.stderr


@pytest.mark.parametrize(
    ("scores", "highest", "lowest"),
    [
        ([9, 10, None], 1, 0),
        (["", "-1.5e3", "nan"], 1, 1),
        ([2**63, 2**63 + 1, 2**63 - 1], 1, 2),
        (["2024-05-02", "2024-05-02T01:00+03:00", None], 0, 1),
        ([None, 7, 7], 1, 1),
    ],
)
def test_a_column_of_scores_picks_the_row(scores, highest, lowest):
    write_records("a.jsonl", [{"id": n, "text": "same", "s": s} for n, s in enumerate(scores)])
    for rule, row in ("max", highest), ("min", lowest):
        assert json.loads(run(f"dedup a.jsonl --keep {rule}:s").stdout)["id"] == row


@pytest.mark.parametrize(("lines", "status"), [("a\nb\n", 0), ("a\na\n", 3), ("", 0)])
def test_check_answers_with_its_status_alone(lines, status):
    done = run("dedup - --check", lines)
    assert (done.returncode, done.stdout) == (status, "")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("--column body", 1, "votes"),
        ("--keep max:stars", 1, "votes"),
        ("--keep max:votes", 1, "a.csv:3 has str 'many' in votes"),
        ("--column text --column 1", 1, "twice"),
        ("--against b.txt -o b.txt", 1, "also an input"),
        ("--against b.txt --column text --column votes", 1, "column"),
        ("--against b.txt --column 2 --header --metric euclidean --eps 1", 1, "a.csv:3"),
        ("-o x.csv --removed x.csv", 1, "two outputs"),
        ("--keep best", 2, "max:COLUMN"),
        ("--keep max:", 2, "max:COLUMN"),
        ("--against b.txt --keep max:votes", 2, "keep"),
        ("--against b.txt --transitive", 2, "transitive"),
        ("--against-column text", 2, "--against"),
        ("--min-samples 3", 2, "transitive"),
        ("--eps 1 --algorithm gonzalez", 2, "only clusters"),
        ("--removed -", 2, "--check"),
        ("--format doc", 2, "jsonl"),
    ],
)
def test_an_error_is_one_line_and_a_status(arguments, status, words):
    Path("a.csv").write_text("text,votes\nhello,1\nhallo,many\n")
    Path("b.txt").write_text("1\n")
    done = run(f"dedup a.csv {arguments}")
    assert (done.returncode, done.stdout) == (status, "")
    (line,) = done.stderr.splitlines()
    assert words in line
    assert sorted(os.listdir()) == ["a.csv", "b.txt"]


def test_the_format_of_standard_input_is_not_forced_on_a_reference():
    Path("test.csv").write_text("id,text\n1,hallo\n")
    done = run("dedup - --format jsonl --against test.csv", '{"text": "hello"}\n{"text": "x"}\n')
    assert done.stdout == '{"text": "x"}\n'


def test_a_reference_of_lines_stays_lines_whatever_the_dialect_of_the_inputs():
    Path("a.csv").write_text('id;text\n1;"one; two"\n2;other\n')
    Path("test.txt").write_text("one; two\n")
    done = run("dedup a.csv --delimiter ';' --header --against test.txt")
    assert done.stdout == "id;text\n2;other\n"


def test_a_bad_row_of_the_reference_is_named_by_its_own_line():
    Path("test.txt").write_text("0 0\nnone\n")
    done = run("dedup - --against test.txt --metric euclidean --eps 1", "1 1\n2 2\n3 3\n")
    assert done.stderr.startswith("error: test.txt:2 ")
