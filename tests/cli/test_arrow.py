"""Values keep their meaning on the way from Parquet and Arrow files, as others write them."""

from datetime import datetime
from decimal import Decimal
from pathlib import Path

import datasets
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import rows_of, run, write

TEXTS = ["how do i reset my password", "where is my order", "how do i reset my pasword"]
END = datetime(9999, 12, 31)


def shards(*tables, **options):
    Path("d").mkdir()
    for number, table in enumerate(tables):
        table = pa.table(table)
        texts = [f"{number}-{row}" for row in range(len(table))]
        pq.write_table(table.append_column("text", [texts]), f"d/{number}.parquet", **options)


def joined(output="out.parquet"):
    done = run(f"dedup d --similarity 1 -o {output}")
    assert done.returncode == 0, done.stderr
    return done.stderr


def test_times_as_spark_writes_them_keep_their_year_or_their_nanoseconds():
    fine = pa.array([1, 2], "timestamp[ns]")
    far = {"end": [END, None], "ends": [[{"at": datetime(1, 1, 1)}], []]}
    near = {"end": [datetime(2020, 1, 1)] * 2, "ends": [[{"at": datetime(2020, 1, 1)}]] * 2}
    shards(
        *(t | {"fine": fine} for t in (near, far)),
        use_deprecated_int96_timestamps=True,
        store_schema=False,
        row_group_size=1,
    )
    joined()
    table = pq.read_table("out.parquet")
    assert table.select(["end", "ends"]).to_pydict() == {key: near[key] + far[key] for key in far}
    assert table["fine"].equals(pa.chunked_array([fine, fine]))
    assert rows_of(run("dedup d/1.parquet").stdout)[0]["end"] == "9999-12-31T00:00:00"


def test_shards_that_number_their_classes_differently_are_not_joined():
    for number, names in enumerate([["neg", "pos"], ["pos", "neg"]]):
        features = datasets.Features(
            text=datasets.Value("string"), label=datasets.ClassLabel(names=names)
        )
        data = datasets.Dataset.from_dict({"text": [TEXTS[number]], "label": ["pos"]}, features)
        Path("d").mkdir(exist_ok=True)
        pq.write_table(data.data.table, f"d/{number}.parquet")
    done = run("dedup d -o out.parquet")
    assert (done.returncode, Path("out.parquet").exists()) == (1, False)
    assert "'label'" in done.stderr
    assert "warning: the inputs number the classes" in run("dedup d -q").stderr
    joined("out/")
    for file in Path("out").iterdir():
        data = datasets.Dataset(pq.read_table(file))
        assert data.features["label"].int2str(data[0]["label"]) == "pos"


@pytest.mark.parametrize("suffix", ["parquet", "arrow"])
def test_categories_of_several_shards_are_all_kept(suffix):
    values = [f"c{number}" for number in range(200)]
    shards(*(pd.DataFrame({"c": pd.Categorical(part)}) for part in (values[:100], values[100:])))
    joined(name := f"out.{suffix}")
    frame = (pd.read_parquet if suffix == "parquet" else pd.read_feather)(name)
    assert (frame["c"].dtype.name, frame["c"].tolist()) == ("category", values)
    assert (pl.read_parquet if suffix == "parquet" else pl.read_ipc)(name)["c"].to_list() == values


def test_the_categories_of_polars_reach_parquet():
    pl.DataFrame({"text": TEXTS, "c": pl.Series(list("aba"), dtype=pl.Categorical)}).write_ipc(
        "a.arrow"
    )
    run("dedup a.arrow -o out.parquet")
    column = pl.read_parquet("out.parquet")["c"]
    assert (column.dtype, column.to_list()) == (pl.Categorical, ["a", "b"])


@pytest.mark.parametrize("name", ["id", None, "text"])
@pytest.mark.parametrize("step", [1, -2])
def test_an_index_that_only_the_metadata_holds_is_kept(name, step):
    frame = pd.DataFrame({"text": TEXTS}, pd.RangeIndex(100, 100 + 3 * step, step, name=name))
    frame.to_parquet("a.parquet")
    run("dedup a.parquet -o out.parquet --removed gone.arrow")
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), frame.iloc[:2])
    assert pd.read_feather("gone.arrow").index.tolist() == [100 + 2 * step]
    assert rows_of(run("dedup a.parquet").stdout)[0] == {"text": TEXTS[0]} | (
        {"id": 100} if name == "id" else {}
    )


def test_an_index_from_zero_is_stored_only_beside_others():
    frame = pd.DataFrame({"text": [*TEXTS, "owls"]})
    Path("d").mkdir()
    frame[:2].to_parquet("d/0.parquet")
    frame[2:].to_parquet("d/1.parquet")
    run("dedup d/0.parquet -o one.parquet")
    assert pq.read_schema("one.parquet").names == ["text"]
    run("dedup d -o out.parquet")
    assert pd.read_parquet("out.parquet").index.tolist() == [0, 1, 3]


def test_json_gets_objects_for_maps_and_null_for_nan():
    pairs = pa.array([[("k", float("inf"))]], pa.map_(pa.string(), pa.float64()))
    pq.write_table(pa.table({"text": ["NaN"], "x": [float("nan")], "m": pairs}), "a.parquet")
    done = run("dedup a.parquet")
    assert done.stdout == '{"text": "NaN", "x": null, "m": {"k": null}}\n'
    assert "no NaN" in done.stderr
    write({"a.jsonl": '{"text": "a", "x": NaN}\n'})
    assert run("cluster a.jsonl -o -").stdout == '{"text": "a", "x": NaN, "cluster": -1}\n'


@pytest.mark.parametrize("output", ["out.parquet", "out.arrow", "out/"])
def test_json_within_arrow_is_reached_into_and_carried_on(output):
    rows = [{"messages": [{"content": text}, {"content": "ok", "tool": "t"}]} for text in TEXTS]
    features = datasets.Features(messages=datasets.List(datasets.Json()))
    pq.write_table(datasets.Dataset.from_list(rows, features).data.table, "a.parquet")
    assert rows_of(run("dedup a.parquet --column messages.0.content").stdout) == rows[:2]
    run(f"dedup a.parquet --column messages.0.content -o {output}")
    found = pa.ipc.open_file(output).read_all() if "arrow" in output else pq.read_table(output)
    assert found.equals(pq.read_table("a.parquet")[:2], check_metadata=True)
    assert run("cluster a.parquet --column messages.0.content -o all.parquet").returncode == 0


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (pa.array([1]), pa.array([0.5])),
        (pa.array([1]), pa.array([2**64 - 1], pa.uint64())),
        (pa.array(["a"]).dictionary_encode(), pa.array(["b"], pa.string_view())),
        (pa.array([datetime(2020, 1, 1)], "timestamp[ns]"), pa.array([END])),
        (pa.array([{"a": 1, "b": 2}]), pa.StructArray.from_arrays([[3], [4]], ["b", "a"])),
    ],
)
def test_shards_of_different_types_get_one_that_changes_no_value(first, second):
    shards({"x": first}, {"x": second})
    assert "column 'x' comes as" in joined()
    assert pq.read_table("out.parquet")["x"].to_pylist() == first.to_pylist() + second.to_pylist()


@pytest.mark.parametrize(
    ("first", "second"), [([Decimal("0.1")], [0.5]), ([2**60 + 1], [0.5]), ([1], ["a"])]
)
def test_shards_that_no_type_holds_are_refused_and_the_remedy_works(first, second):
    shards({"x": first}, {"x": second})
    assert run("dedup d -o out.parquet").stderr.endswith("Write .jsonl, which can.\n")
    assert [str(row["x"]) for row in rows_of(run("dedup d").stdout)] == [*map(str, first + second)]


@pytest.mark.parametrize("value", ["[true, 1.5]", '[{"a": 1.5}, {"a": false}]', "1e400"])
def test_json_that_arrow_would_alter_becomes_text(value):
    write({"a.jsonl": f'{{"text": "a", "x": {value}}}'})
    assert "'x' has no one type" in run("dedup a.jsonl -o a.parquet").stderr
    assert pq.read_table("a.parquet")["x"].to_pylist() == [value]
