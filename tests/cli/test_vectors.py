import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import rows_of, run, write

import textdbscan as td
from textdbscan.corpus import arrow_values

MATRIX = np.array([[1, 0, 0], [0, 2, 0], [8, 1, 0], [0, 0, 0], [0, 0, 0.5]])
LABELS, KEPT = [0, -1, 0, -1, -1], [0, 1, 3, 4]


def labels(arguments):
    done = run(f"cluster {arguments} --metric cosine --labels -")
    assert done.returncode == 0, done.stderr
    return list(map(int, done.stdout.split()))


@pytest.mark.parametrize("kind", ["f2", "f4", ">f4", "f8", "u1", "i8"])
@pytest.mark.parametrize("order", "CF")
def test_a_matrix_comes_back_in_its_own_type(kind, order):
    matrix = np.array(2 * MATRIX, kind, order=order)
    np.save("in.npy", matrix)
    assert labels("in.npy") == td.cluster(matrix, metric="cosine").labels.tolist() == LABELS
    assert run("dedup in.npy --metric cosine -o out.npy").returncode == 0
    assert np.array_equal(kept := np.load("out.npy"), matrix[KEPT])
    assert kept.dtype == matrix.dtype.newbyteorder("=")


def test_every_command_takes_a_matrix():
    np.save("in.npy", MATRIX)
    np.save("test.npy", MATRIX[2:3])
    options = "in.npy --metric cosine"
    assert run(f"pairs {options}").stdout.splitlines()[1].startswith("0\t2\t")
    assert run(f"sweep {options} --report s.html").returncode == 0
    assert run(f"cluster {options} -o out/ --report c.html --report c.json").returncode == 0
    assert pq.read_table("out/in.parquet")["cluster"].to_pylist() == LABELS
    assert run(f"split {options} --sizes a=0.6,b=0.4 -o parts").returncode == 0
    assert sorted(len(np.load(f"parts/{name}.npy")) for name in "ab") == [2, 3]
    done = run(f"dedup {options} --against test.npy --work-dir work")
    assert rows_of(done.stdout) == [{"vector": row} for row in MATRIX[[1, 3, 4]].tolist()]
    run("dedup test.npy --metric cosine --against in.npy -o none.npy")
    assert np.load("none.npy").shape == (0, 3)
    assert labels("in.npy --algorithm stream") == LABELS


@pytest.mark.parametrize(
    "kind", [pa.list_(pa.float32()), pa.large_list(pa.float64()), pa.list_(pa.float32(), 3)]
)
def test_a_list_column_is_found_and_never_becomes_python_numbers(kind, monkeypatch):
    vectors = pa.array([None, *MATRIX.tolist(), None], kind)[1:]
    table = pa.table({"text": list("abcdef"), "embedding": vectors})
    pq.write_table(table, "in.parquet")
    try:
        pq.read_table("in.parquet")
    except pa.ArrowInvalid:
        pytest.skip("this pyarrow can't read a null among lists of a fixed size")
    assert labels("in.parquet") == [*LABELS, -1]
    monkeypatch.setattr(arrow_values, "python_values", None)
    for rows in (table, pl.from_arrow(table), table.to_pandas()):
        result = td.cluster(rows, column="embedding", metric="cosine")
        assert result.labels.tolist() == [*LABELS, -1]
        assert isinstance(result.corpus.columns[0][0], np.ndarray)
    assert np.array_equal(td.load("in.parquet", column="embedding")[:5], MATRIX)


def test_json_holds_vectors_and_becomes_a_matrix():
    write({"in.jsonl": [{"v": [1, 0.0, 0]}, *({"v": row} for row in MATRIX[1:].tolist())]})
    assert labels("in.jsonl") == LABELS
    run("dedup in.jsonl --metric cosine -o out.npy --report r.json")
    assert np.array_equal(np.load("out.npy"), MATRIX[KEPT])
    assert json.loads(Path("r.json").read_text())["settings"]["similarity"] == 0.9


def test_a_frame_of_numbers_is_vectors_to_the_estimator():
    model = td.TextDBSCAN(metric="cosine").fit(pd.DataFrame(MATRIX))
    assert model.predict(np.array([[5, 0, 0], [0, 0, -1]])).tolist() == [0, -1]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.zeros(3), "shape (3,). Save a matrix"),
        (np.zeros((2, 2, 2)), "reshape"),
        (np.zeros((2, 2), complex), "complex128"),
        (np.array([[{}]], object), "cannot read it as npy"),
        (np.array([[1, 2], [1, np.nan]]), "in.npy:2"),
    ],
)
def test_what_is_no_matrix_of_finite_numbers_is_refused(array, message):
    np.save("in.npy", array)
    done = run("dedup in.npy --metric cosine")
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("old", "new"), [("False", "]"), ("'<f4'", "',,,'"), ("'<f4'", "()"), ("'shape'", "[]")]
)
def test_a_damaged_header_is_refused(old, new):
    np.save("in.npy", np.eye(2, dtype=np.float32))
    whole = Path("in.npy").read_bytes()
    write({"in.npy": whole.replace(old.encode(), new.ljust(len(old)).encode())})
    done = run("dedup in.npy --metric cosine")
    assert done.returncode == 1
    assert "in.npy: cannot read it as npy" in done.stderr


def test_a_file_that_is_cut_short_or_goes_on_is_refused():
    np.save("in.npy", MATRIX)
    whole = Path("in.npy").read_bytes()
    write({"short.npy": whole[:-8], "two.npy": 2 * whole})
    assert "Check that the file is whole" in run("dedup short.npy --metric cosine").stderr
    assert "goes on after its array" in run("dedup two.npy --metric cosine").stderr


@pytest.mark.parametrize(
    "rows", [[{"v": [1.5], "id": 1}], [{"v": [1.5]}, {"v": None}], [{"v": "1 2"}, {"v": "1 3"}]]
)
def test_what_a_matrix_cannot_hold_is_refused(rows):
    write({"in.jsonl": rows})
    done = run("dedup in.jsonl --column v --metric euclidean --eps 0 -o out.npy")
    assert "cannot hold these values" in done.stderr
    assert not Path("out.npy").exists()
