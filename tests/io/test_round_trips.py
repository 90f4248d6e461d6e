"""Whatever we write, we read back, and so does the format's usual reader."""

import base64
import csv
import json
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from textdbscan.corpus.values import as_native
from textdbscan.io.opening import open_inputs
from textdbscan.io.outputs import write_rows
from textdbscan.io.read.options import ReadOptions

in_one_folder = settings(suppress_health_check=list(HealthCheck), max_examples=150)

PIECES = [
    '"',
    '""',
    ",",
    ", ",
    ";",
    "|",
    "\t",
    "\n",
    "\r",
    "\r\n",
    " ",
    "\\",
    "\0",
    "\ufeff",
    "\u2028",
]
WORDS = ["a", "007", "1", "NaN", "null", "=1", "sep=;", "é", "😀", '{"a": 1}']
texts = st.lists(st.sampled_from(PIECES + WORDS), max_size=6).map("".join)

LEAVES = [
    *((kind, texts) for kind in (pa.string(), pa.large_string(), pa.string_view())),
    (pa.dictionary(pa.int8(), pa.string()), texts),
    (pa.binary(), st.binary(max_size=3)),
    (pa.bool_(), st.booleans()),
    (pa.int64(), st.integers(-(2**63), 2**63 - 1)),
    (pa.uint64(), st.integers(0, 2**64 - 1)),
    (pa.float64(), st.floats(allow_nan=False, allow_infinity=False)),
    (pa.decimal128(30, 20), st.decimals(-99, 99, places=20)),
    (pa.date32(), st.dates()),
    (pa.time64("us"), st.times()),
    (pa.timestamp("us"), st.datetimes()),
    (pa.duration("us"), st.timedeltas(timedelta(-9999), timedelta(9999))),
    (pa.null(), st.none()),
]


def nested(inner):
    kind, values = inner
    values = st.none() | values
    some = st.lists(values, max_size=2)
    return st.sampled_from(
        [
            (pa.list_(kind), some),
            (pa.large_list(kind), some),
            (pa.struct({"a.b": kind}), st.fixed_dictionaries({"a.b": values})),
            (
                pa.map_(pa.string(), kind),
                st.dictionaries(texts, values, max_size=2).map(lambda d: [*d.items()]),
            ),
        ]
    )


@st.composite
def arrow_shards(draw):
    """Tables of one schema, each of one or two batches."""
    kind, values = draw(
        st.recursive(st.sampled_from(LEAVES), lambda k: k.flatmap(nested), max_leaves=3)
    )

    def batch():
        rows = draw(st.lists(st.tuples(texts, st.none() | values), min_size=1, max_size=3))
        words, cells = zip(*rows, strict=True)
        source = pa.array([json.dumps({"k": [word]}) for word in words], pa.json_())
        return pa.record_batch({"text": words, "x": pa.array(cells, kind), "json": source})

    sizes = draw(st.lists(st.integers(1, 2), min_size=1, max_size=2))
    return [pa.Table.from_batches([batch() for _ in range(size)]) for size in sizes]


def convert(names, path, rows=None):
    with open_inputs(names, ReadOptions(), lambda _: None) as inputs:
        inputs.read()
        write_rows(inputs, path, lambda _: None, rows)


def ours(name):
    with open_inputs([name], ReadOptions(), lambda _: None) as inputs:
        reader = inputs.members[0].reader
        return [as_native(row) for batch in reader.batches() for row in reader.records(batch)]


def theirs(name):
    suffix = Path(name).suffix
    if suffix in (".parquet", ".arrow"):
        return (
            pq.read_table(name) if suffix == ".parquet" else pa.ipc.open_stream(name).read_all()
        ).to_pylist()
    with open(name, encoding="utf-8", newline="" if suffix[-2:] == "sv" else "\n") as file:
        if suffix == ".json":
            return json.load(file, parse_constant=pytest.fail)
        if suffix == ".jsonl":
            return [json.loads(line, parse_constant=pytest.fail) for line in file]
        return list(csv.DictReader(file, delimiter="," if suffix == ".csv" else "\t", strict=True))


def in_json(value, kind):
    """What docs/formats.md says that a value becomes."""
    if value is None:
        return None
    if pa.types.is_map(kind):
        return {key: in_json(item, kind.item_type) for key, item in value}
    if pa.types.is_struct(kind):
        return {field.name: in_json(value[field.name], field.type) for field in kind}
    if isinstance(value, list):
        return [in_json(item, kind.value_type) for item in value]
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time | datetime):
        return value.isoformat()
    return (
        float(value)
        if isinstance(value, Decimal)
        else str(value)
        if isinstance(value, timedelta)
        else value
    )


@pytest.mark.filterwarnings("ignore:.*has no text in", "ignore:.*full of NULs")
@pytest.mark.parametrize("suffix", ["csv", "tsv", "jsonl", "json", "parquet"])
@in_one_folder
@given(
    names=st.sampled_from([["text"], ["id", "text"], ["text", "a, b", 'c"', "d\te"]]),
    cells=st.lists(st.lists(texts, min_size=4, max_size=4), min_size=1, max_size=5),
)
def test_awkward_texts_come_back(suffix, names, cells):
    rows = [dict(zip(names, row, strict=False)) for row in cells]
    Path("a.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    convert(["a.jsonl"], name := f"out.{suffix}")
    assert ours(name) == theirs(name) == rows


@pytest.mark.filterwarnings("ignore:.*has no text in")
@pytest.mark.parametrize("suffix", ["parquet", "arrow", "jsonl"])
@in_one_folder
@given(tables=arrow_shards(), data=st.data())
def test_arrow_types_come_back(suffix, tables, data):
    names = [f"{number}.arrow" for number in range(len(tables))]
    for name, table in zip(names, tables, strict=True):
        with pa.ipc.new_stream(name, table.schema) as writer:
            writer.write_table(table)
    rows = [row for table in tables for row in table.to_pylist()]
    kept = sorted(data.draw(st.sets(st.sampled_from(range(len(rows))))))
    convert(names, name := f"out.{suffix}", kept)
    kind = tables[0].schema.field("x").type
    plain = [
        rows[row] | {"x": in_json(rows[row]["x"], kind), "json": {"k": [rows[row]["text"]]}}
        for row in kept
    ]
    assert theirs(name) == (plain if suffix == "jsonl" else [rows[row] for row in kept])
    convert([name], "again.jsonl")
    assert ours("again.jsonl") == plain
    if suffix == "parquet" and kept:  # from which an .arrow file takes the file format
        convert([name, name], "file.arrow")
        assert pa.ipc.open_file("file.arrow").read_all().to_pylist() == theirs(name) * 2


@in_one_folder
@given(lines=st.lists(texts.filter(lambda text: not set(text) & set("\ufeff\0")), min_size=1))
def test_a_text_file_holds_each_row_on_a_line_or_says_what_changed(lines):
    Path("a.jsonl").write_text("".join(json.dumps(line) + "\n" for line in ["first", *lines]))
    notices = []
    with open_inputs(["a.jsonl"], ReadOptions(), pytest.fail) as inputs:
        write_rows(inputs, "out.txt", notices.append)
    with open_inputs(["out.txt"], ReadOptions(format="txt"), pytest.fail) as inputs:
        ((_, *found),) = inputs.read()
    assert len(found) == len(lines)
    assert (found != lines) == bool(notices)
