import gzip
import json
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import rows_of, run, write

FOOTER = 'Sent from my "telephone", é🙂, with very small keys'
TEXTS = [f"One\n{FOOTER}", f'"Two" 🙂\t\\\n{FOOTER}!\r\n\nBye é', FOOTER]
LEFT = [TEXTS[0], '"Two" 🙂\t\\\nBye é']
CUT = "dedup --passages line"


@pytest.mark.parametrize("is_ascii", [True, False])
@pytest.mark.parametrize("name", ["a.jsonl", "a.json"])
@pytest.mark.parametrize(
    ("form", "column"),
    [
        ('{{"n":1.50,  "text" : {}, "z":"\\u0041"}}', "text"),
        ('{{"text": "x", "m": {{"a.b": [0, {{"t": "", "t": {}}}]}}}}', "m.a.b.-1.t"),
        ("{}", "text"),
    ],
)
def test_json_keeps_its_spelling(is_ascii, name, form, column):
    def spelled(texts):
        rows = [form.format(json.dumps(text, ensure_ascii=is_ascii)) for text in texts]
        return (
            "".join(f"{row}\n" for row in rows) if name == "a.jsonl" else f"[{', '.join(rows)}]\n"
        )

    write({name: spelled(TEXTS)})
    assert run(f"{CUT} {name} --column {column}").stdout == spelled(LEFT)


@pytest.mark.parametrize("comma", [",", ", ", "\t"])
def test_a_table_keeps_its_spelling(comma):
    def spelled(texts):
        quoted = ['"' + text.replace('"', '""') + '"' for text in texts]
        lines = [["id", "note", "text", "z"], *(["007", '"a,""b"', text, '"z"'] for text in quoted)]
        return "".join(comma.join(line) + "\r\n" for line in lines)

    write({"a.csv": spelled(TEXTS)})
    assert run(f"{CUT} a.csv").stdout == spelled(LEFT)
    run(f"{CUT} a.csv -o b.jsonl")
    assert [row["text"] for row in rows_of(Path("b.jsonl").read_text())] == LEFT


@pytest.mark.parametrize(
    ("kind", "wrapped", "path"),
    [
        (pa.large_string(), str, ""),
        (pa.binary(), str.encode, ""),
        (pa.dictionary(pa.int8(), pa.string()), str, ""),
        (pa.struct({"n": pa.int8(), "t": pa.string()}), lambda t: {"n": 1, "t": t}, ".t"),
        (pa.list_(pa.struct({"t": pa.string()})), lambda t: [None, {"t": t}], ".-1.t"),
        (pa.list_(pa.string(), 2), lambda t: [t, "x"], ".0"),
        (pa.map_(pa.string(), pa.string()), lambda t: [("a", "x"), ("t", t)], ".t"),
        (pa.json_(), lambda t: json.dumps({"t": t}), ".t"),
    ],
)
def test_parquet_keeps_its_types(kind, wrapped, path):
    def table(texts):
        return pa.table({"id": range(len(texts)), "c": pa.array(map(wrapped, texts), kind)})

    pq.write_table(table(TEXTS), "a.parquet")
    done = run(f"{CUT} a.parquet --column c{path} -o b.parquet")
    assert done.returncode == 0, done.stderr
    assert pq.read_schema("b.parquet") == pq.read_schema("a.parquet")
    assert pq.read_table("b.parquet").to_pylist() == table(LEFT).to_pylist()


def test_whole_files_keep_their_encoding_and_compression():
    files = [TEXTS[0].encode(), gzip.compress(TEXTS[1].encode("utf-16")), TEXTS[2].encode()]
    write(dict(zip(["in/0.txt", "in/1.txt.gz", "in/2.txt"], files, strict=True)))
    run(f"{CUT} in --whole-files -o out/")
    assert sorted(path.name for path in Path("out").iterdir()) == ["0.txt", "1.txt.gz"]
    assert gzip.decompress(Path("out/1.txt.gz").read_bytes()) == LEFT[1].encode("utf-16")


@pytest.mark.parametrize("more", ["", "--work-dir work"])
def test_the_cuts_the_summary_and_the_reports(more):
    rows = [{"id": f"k{at}", "text": text} for at, text in enumerate(TEXTS)]
    write({"in/0.jsonl": rows[:1], "in/1.jsonl": rows[1:]})
    reports = " ".join(f"--report r.{form}" for form in ("json", "html", "md", "csv"))
    done = run(f"{CUT} in -o out/ --id id --removed cuts.parquet {reports} {more}")
    assert rows_of(Path("out/1.jsonl").read_text()) == [{"id": "k1", "text": LEFT[1]}]
    assert "Cut 2 lines, with 104 characters" in done.stderr
    assert "changes 1 row, and empties and removes 1." in done.stderr
    first, _ = pq.read_table("cuts.parquet").to_pylist()
    assert first["text"] == TEXTS[1][first["start"] : first["end"]] == f"{FOOTER}!\r\n\n"
    assert (first["row"], first["duplicate_of_id"], first["duplicate_start"]) == (1, "k0", 4)
    report = json.loads(Path("r.json").read_text())
    counts = [report["summary"][key] for key in ("rows", "passages_cut", "changed", "removed")]
    assert counts == [3, 2, 1, 1]
    members = report["groups"][0]["members"]
    assert [(m["row"], m["input"], m["copy_of"]) for m in members] == [
        (0, 0, None),
        (1, 1, None),
        (2, 1, 0),
    ]
    assert all(TEXTS[m["row"]][slice(*m["passage"])] == m["texts"][0] for m in members)
    assert "2 lines are cut" in Path("r.html").read_text()
    assert run(f"{CUT} in/0.jsonl in/1.jsonl --check --similarity 1").returncode == 3


def test_only_the_passage_that_leaks_is_cut():
    write({"a.jsonl": [{"text": f"Hi\n\nSo: {FOOTER}\nmore\n\nBye"}], "test.txt": FOOTER})
    done = run(
        "dedup a.jsonl --against test.txt --inside --passages paragraph "
        "--report r.md --report r.csv --report r.html"
    )
    assert rows_of(done.stdout) == [{"text": "Hi\n\nBye"}]
    assert "test.txt: 1 of 1 row found" in done.stderr


def test_cluster_and_pairs_list_what_repeats():
    write({"a.jsonl": [{"text": text} for text in TEXTS]})
    listing = run("cluster a.jsonl --passages line --report r.html").stdout.splitlines()
    assert (listing[0], listing[2].split()[0]) == ("Cluster 0: 3 lines", "a.jsonl:2")
    assert run("cluster a.jsonl --passages line --min-length 51").stdout == ""
    run("pairs a.jsonl --passages line -o p.jsonl")
    pairs = rows_of(Path("p.jsonl").read_text())
    assert [(pair["left"], pair["right"]) for pair in pairs] == [(0, 1), (0, 2), (1, 2)]
    assert all(
        TEXTS[p["right"]][p["right_start"] : p["right_end"]] == p["right_text"] for p in pairs
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (f"{CUT} a.jsonl --column messages", 1, "a.jsonl:1 is a conversation"),
        (f"{CUT} a.jsonl --column 'messages.*.content'", 1, "a.jsonl:1 is a list"),
        (f"{CUT} a.jsonl --column q --column a", 1, "Give one --column"),
        (f"{CUT} a.jsonl --mark", 2, "can't go with"),
        ("cluster a.jsonl --passages line -o b.jsonl", 2, "are for rows"),
        ("sweep a.jsonl --passages line", 2, "not of sweep"),
    ],
)
def test_what_has_no_passages_is_refused(arguments, status, message):
    write({"a.jsonl": [{"q": "x", "a": "y", "messages": [{"role": "user", "content": "z"}]}]})
    done = run(arguments)
    assert done.returncode == status
    assert message in done.stderr
