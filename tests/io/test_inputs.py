import io
import json
import os
import threading
import tracemalloc
from pathlib import Path

import pytest

from textdbscan import InputError, load
from textdbscan.io.inputs import Extra
from textdbscan.io.opening import open_inputs
from textdbscan.io.places import place_of
from textdbscan.io.read.options import ReadOptions


def opened(*names, columns=(), **more):
    return open_inputs(names, ReadOptions(columns), pytest.fail, **more)


def test_rows_run_on_through_inputs_and_know_their_lines(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"e\n")))
    Path("a").write_text("a\n\nb")
    Path("b.csv").write_text('id,text\n1,"c\nc"\n\n2,d\n')
    Path("c.jsonl").touch()
    with opened("a", "b.csv", "c.jsonl", "-") as inputs:
        assert inputs.read() == inputs.read() == [["a", "", "b", "c\nc", "d", "e"]]
        places = [place_of(row, inputs.sources) for row in range(6)]
        assert places == ["a:1", "a:2", "a:3", "b.csv:2", "b.csv:5", "stdin:1"]
        assert not inputs.rereadable


def test_a_named_pipe_is_read():
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[b"a\nb\n"], daemon=True).start()
    assert load("pipe") == ["a", "b"]


def test_a_folder_is_its_visible_files_in_name_order():
    for name in ("d/b.txt", "d/a/z.txt", "d/.git/x", "d/.hidden"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(f"{name}\nmore")
    Path("d/loop").symlink_to(".")
    assert load("d") == ["d/a/z.txt", "more", "d/b.txt", "more"]
    assert load("d", whole_files=True) == ["d/a/z.txt\nmore", "d/b.txt\nmore"]
    assert load("d", whole_files=True, column="path") == ["d/a/z.txt", "d/b.txt"]


@pytest.mark.parametrize(("name", "message"), [("gone", "no such file"), (".", "has no files")])
def test_nothing_to_read_is_an_error(name, message):
    with pytest.raises(InputError, match=message):
        load(name)


@pytest.mark.parametrize(
    "wrong", [{"format": "doc"}, {"encoding": "hex"}, {"delimiter": "ab"}, {"column": 0}]
)
def test_wrong_options_name_their_flag(wrong):
    with pytest.raises(ValueError, match=f"--{next(iter(wrong))} "):
        load("a.txt", **wrong)


def test_a_change_between_passes_is_noticed():
    Path("a").write_text("a\nb\n")
    with opened("a") as inputs:
        inputs.read()
        Path("new").write_text("b\na\n")
        Path("new").replace("a")
        with pytest.raises(InputError, match="a changed while"):
            inputs.read()


def test_the_column_with_most_text_is_chosen_but_not_for_removing_beside_other_prose(read):
    table = "id,title,body\n1,a short title,a body that is longer than twice its short title\n"
    with pytest.warns(UserWarning, match="prose in 'title' too"):
        assert read(table, "a.csv")[0].startswith("a body")
    with pytest.raises(InputError, match=r"which column.*'id', 'title', 'body'"):
        read(table, "a.csv", several="ask")
    with pytest.raises(InputError, match=r"no column 'bdy'.*'id', 'title', 'body'"):
        read(table, "a.csv", "bdy")
    assert read(table.replace("title,", "TEXT,", 1), "a.csv", several="ask") == ["a short title"]


def test_a_reference_takes_the_same_columns_and_as_many():
    Path("a.csv").write_text("q,a,n\nx,y,1\n")
    Path("b.jsonl").write_text('{"a": "2", "q": "1"}\n')
    Path("c.txt").write_text("x,y\n")
    with opened("a.csv", columns=("q", "a")) as main:
        assert next(main.batches([Extra("n", "--id")])) == [["x"], ["y"], ["1"]]
        with opened("b.jsonl", like=main) as reference:
            assert reference.read() == [["1"], ["2"]]
        with pytest.raises(InputError, match="unequal numbers"), opened("c.txt", like=main):
            pass
    with opened("a.csv", columns=("q",)) as main, opened("c.txt", like=main) as reference:
        assert reference.read() == [["x,y"]]


def test_other_fields_are_not_held():
    Path("a.jsonl").write_text((json.dumps({"text": "a", "html": "x" * 20_000}) + "\n") * 2000)
    tracemalloc.start()
    try:
        assert load("a.jsonl") == ["a"] * 2000
        assert tracemalloc.get_traced_memory()[1] < Path("a.jsonl").stat().st_size / 5
    finally:
        tracemalloc.stop()
