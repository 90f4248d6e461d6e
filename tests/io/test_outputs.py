import gzip
import json
import os
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from textdbscan import InputError, load
from textdbscan.io.converting import write_table
from textdbscan.io.opening import open_inputs
from textdbscan.io.outputs import check_rows_output, write_rows
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.write.files import OutputError, check_outputs

FORMATS = ["csv", "tsv", "jsonl", "json", "parquet", "arrow"]


def convert(names, path, rows=None, added=None, columns=()):
    notices = []
    with open_inputs(names.split(), ReadOptions(columns), notices.append) as inputs:
        check_outputs(check_rows_output(inputs, path, bool(added)), inputs.paths)
        inputs.read()
        write_rows(inputs, path, notices.append, rows, added)
    return notices


@pytest.mark.filterwarnings("ignore:.*not UTF-8, read as")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "très\r\n\nb\nc"),
        ("a.txt", "a\rb\r"),
        ("a.txt", ""),
        ("a.csv", 'Export\r\n\r\nid;text\r\n"007";"très\nbien"\r\n\r\n2;b\r\n\r\n'),
        ("a.csv", "id,text\n"),
        ("a.tsv", '1\t"Très" bien, dit-il.\n2\tAnd another sentence.'),
        ("a.jsonl", '\n{ "text":"très", "n":1.50 }\r\n\n{"text":"\\ud83d"}\n\n'),
        ("a.json", '[\n  {"text": "très"},\n  "b"\n]\n'),
    ],
)
def test_with_nothing_removed_the_bytes_are_the_same(name, text, encoding, capfdbinary):
    Path(name).write_bytes(data := text.encode(encoding))
    convert(name, "out" + name)
    convert(name, None)
    assert Path("out" + name).read_bytes() == capfdbinary.readouterr().out == data


def test_inputs_join_under_one_header():
    Path("a.csv").write_text("id,text\n1,a\n2,b")
    Path("b.csv").write_text("id,text\n3,c\n4,d\n")
    Path("c.jsonl").write_text('{"text": "e", "more": [1.0]}\n')
    convert("a.csv b.csv", "out.csv", [1, 3])
    assert Path("out.csv").read_text() == "id,text\n2,b\n4,d\n"
    convert("a.csv c.jsonl", "out.csv", [0, 2])
    assert Path("out.csv").read_text() == "id,text,more\n1,a,\n,e,[1.0]\n"


@pytest.mark.parametrize("first", FORMATS)
@pytest.mark.parametrize("second", FORMATS)
def test_ids_survive_every_format(first, second):
    rows = [
        {"text": 'a,"b"\nc', "id": "007", "big": 2**63 - 1, "huge": 2**64 - 1},
        {"text": "d", "id": "NA", "big": -(2**63), "huge": 1},
    ]
    Path("a.jsonl").write_text("\n".join(map(json.dumps, rows)))
    convert("a.jsonl", f"b.{first}")
    convert(f"b.{first}", f"c.{second}")
    for column in rows[0]:
        assert load(f"c.{second}", column=column) == [str(row[column]) for row in rows]


@pytest.mark.parametrize("suffix", [*FORMATS, "txt"])
@pytest.mark.parametrize("source", ["a.jsonl", "a.parquet"])
def test_an_added_column_replaces_none(source, suffix):
    Path("a.jsonl").write_text('{"text": "a"}\n{"text": "b", "n": "x"}\n{"text": "c"}\n')
    convert("a.jsonl", "a.parquet")
    convert(source, f"out.{suffix}", [1, 2], {"n": np.array([0.5, np.nan])})
    assert load(f"out.{suffix}", column="n") == ["x", ""]
    assert load(f"out.{suffix}", column="n_") == ["0.5", ""]


@pytest.mark.parametrize(
    "kind",
    [pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string())],
)
@pytest.mark.parametrize("suffix", ["parquet", "arrow"])
def test_arrow_keeps_schema_metadata_and_values(kind, suffix):
    columns = {"text": pa.array(["a", None, "b"], kind), "at": pa.array([1, 2, 3], "timestamp[ns]")}
    table = pa.table({**columns, "meta": [{"body": "x"}, None, {}]}, metadata={"by": "us"})
    open_writer = pq.ParquetWriter if suffix == "parquet" else pa.ipc.new_stream
    with open_writer(f"a.{suffix}", table.schema) as writer:
        writer.write_batch(table.to_batches()[0].slice(0, 0))
        writer.write_table(table)

    def reread(name):
        return pq.read_table(name) if suffix == "parquet" else pa.ipc.open_stream(name).read_all()

    assert load(f"a.{suffix}") == ["a", "", "b"]
    assert load(f"a.{suffix}", column="meta.body") == ["x", "", ""]
    for rows in ([0, 1, 2], [0, 2], []):
        convert(f"a.{suffix}", f"out.{suffix}", rows)
        found = reread(f"out.{suffix}")
        assert found.schema.equals(reread(f"a.{suffix}").schema, check_metadata=True)
        assert found.to_pylist() == [table.to_pylist()[row] for row in rows]


def test_a_column_of_mixed_types_becomes_text_with_a_notice():
    Path("a.jsonl").write_text('{"text": "a", "id": 1}\n{"text": "b", "id": "x"}\n')
    assert "'id' has no one type" in convert("a.jsonl", "a.parquet")[0]
    assert load("a.parquet", column="id") == ["1", "x"]


def test_a_txt_output_of_a_table_holds_the_compared_column():
    Path("a.csv").write_text('id,text\n1,"a\nb"\n')
    assert len(convert("a.csv", "a.txt")) == 2
    assert Path("a.txt").read_text() == "a b\n"


def test_a_folder_gets_one_file_for_each_input():
    Path("in/deep").mkdir(parents=True)
    Path("in/a.txt").write_text("a\nb\n")
    Path("in/deep/a.txt.gz").write_bytes(gzip.compress(b"c\nd\n"))
    convert("in", "out/", [1, 2])
    assert (load("out/a.txt"), load("out/deep/a.txt.gz")) == (["b"], ["c"])
    with pytest.raises(OutputError, match="both be written"):
        convert("in out", "again/")
    with pytest.raises(OutputError, match="also an input"):
        convert("in", "in")


@pytest.mark.parametrize(
    ("data", "path", "error"),
    [
        ('"a"\n{', "out/", InputError),
        (r'"\ud83d"', "out.parquet", OutputError),
        (r'"\ud83d"', "out.csv", OutputError),
        ('"a"', "out.xlsx", OutputError),
    ],
)
def test_a_failure_leaves_no_output(data, path, error):
    Path("a.jsonl").write_text(data)
    with pytest.raises(error):
        convert("a.jsonl", path)
    assert os.listdir() == ["a.jsonl"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_only_our_own_csv_and_tsv_guard_against_formulas(suffix):
    batches = [{"n": np.array([-1]), "text": ["=1+1"]}, {"n": np.array([2]), "text": ["\ud83d"]}]
    write_table(Path(f"a.{suffix}"), batches)
    assert load(f"a.{suffix}")[0] == ("'=1+1" if suffix in ("csv", "tsv") else "=1+1")
    assert load(f"a.{suffix}", column="n") == ["-1", "2"]
