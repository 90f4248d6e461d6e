"""Which files a name stands for, and what is made of the names of outputs."""

import io
import tarfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from command import rows_of, run, write

from textdbscan import load
from textdbscan.io.compression import zstd

A, B, C = ({"text": text} for text in ("the ferry leaves", "knead the dough", "owls hunt"))


def files_in(folder):
    return sorted(str(p.relative_to(folder)) for p in Path(folder).rglob("*") if p.is_file())


def zipped(name, members):
    with zipfile.ZipFile(name, "w") as archive:
        for member, data in members.items():
            archive.writestr(member, data)


def test_a_pattern_stands_for_its_matches_and_a_file_of_that_name_wins():
    write({"d/x/train-0.jsonl": [A], "d/y/z/train-1.jsonl": [B, A], "d/test.jsonl": [C]})
    assert run("dedup 'd/**/train-*.jsonl' -o out/").returncode == 0
    assert files_in("out") == ["x/train-0.jsonl", "y/z/train-1.jsonl"]
    assert rows_of(run("dedup d/y --against 'd/x/*'").stdout) == [B]
    assert len(load("d/**")) == 4
    write({"a[1].txt": "itself", "a1.txt": "a match"})
    assert load("a[1].txt") == ["itself"]
    assert "no such file" in run("dedup 'd/*.csv'").stderr


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "LICENSE",
        "readme.txt",
        "notes.md",
        "_SUCCESS",
        "_metadata",
        "_log/0.json",
        "dataset_infos.json",
    ],
)
def test_what_describes_tables_is_skipped_and_named(name):
    write({"d/data/_a.jsonl": [A, B, A], f"d/{name}": "---\nPAR1\n---\n"})
    done = run("dedup d -o out/")
    assert f"describes the data: d/{name}" in done.stderr
    assert files_in("out") == ["data/_a.jsonl"]
    assert rows_of(run("dedup d").stdout) == [A, B]
    assert "also an input" in run(f"dedup d -o d/{name}").stderr


def test_without_tables_nothing_is_a_description_and_beside_them_lines_are_a_warning():
    write({"d/README.md": "a\n", "d/notes.txt": "b\n"})
    assert load("d") == ["a", "b"]
    write({"d/x.jsonl": [A]})
    assert "warning: the lines of d/notes.txt" in run("dedup d -q").stderr


def test_whole_files_skips_only_what_is_not_text():
    code = {"d/__init__.py": "", "d/README.md": "hello", "d/package.json": "{}"}
    write(code | {"d/logo.png": b"\x89PNG\r\n\x1a\n\0\0\xff", "d/late.bin": b"a\n" * 9999 + b"\0"})
    assert "not text: d/late.bin, d/logo.png" in run("dedup d --whole-files -o out/").stderr
    assert files_in("out") == ["README.md", "__init__.py", "package.json"]


def test_folders_named_by_key_and_value_are_columns():
    frame = pd.DataFrame([A, A, B, C]).assign(lang=["a/b", "en", "en", None], year=[1, 2, 2, 3])
    frame.to_parquet("d", partition_cols=["lang", "year"])
    expected = [
        C | {"lang": None, "year": 3},
        A | {"lang": "a/b", "year": 1},
        B | {"lang": "en", "year": 2},
    ]
    assert rows_of(run("dedup d").stdout) == expected
    run("dedup d -o out.parquet")
    assert rows_of(run("dedup out.parquet").stdout) == expected
    assert rows_of(run("dedup d --keep max:year").stdout)[1]["year"] == 2
    frame[:3].to_parquet("e", partition_cols=["lang", "year"])
    run("dedup e -o out/")
    assert pd.read_parquet("out").to_dict("records") == expected[1:]


def test_zstd_is_zst():
    write(
        {"d/a.jsonl.zstd": zstd.compress(b'{"id": 11111, "text": "a"}\n{"id": 2, "text": "a"}\n')}
    )
    run("dedup d -o out/")
    assert zstd.decompress(Path("out/a.jsonl.zstd").read_bytes()) == b'{"id": 11111, "text": "a"}\n'


@pytest.mark.parametrize(("name", "member"), [("a.csv.zip", "data"), ("a.zip", "x/data.csv")])
def test_a_zip_of_one_file_is_that_file(name, member):
    zipped(name, {member: "id,text\n1,a\n2,a\n", "__MACOSX/._data": "x"})
    assert run(f"dedup {name}").stdout == "id,text\n1,a\n"
    for output, written in [("out.csv.zip", "out.csv.zip"), ("out/", f"out/{name}")]:
        run(f"dedup {name} -o {output}")
        assert pd.read_csv(written).to_dict("records") == [{"id": 1, "text": "a"}]
        assert load(written) == ["a"]


def test_other_archives_are_refused():
    zipped("a.zip", {"a.txt": "a", "b.txt": "b"})
    assert "holds a.txt, b.txt, not one file" in run("dedup a.zip").stderr
    with tarfile.open("a.tar.gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"), io.BytesIO())
    assert "is a tar archive" in run("dedup a.tar.gz").stderr


@pytest.mark.parametrize(
    "name", ["x.xls", "x.ods", "x.tar.gz", "x.csv.7z", "x.pkl", "x.parquet.zip"]
)
@pytest.mark.parametrize("command", ["dedup", "pairs"])
def test_an_output_is_what_its_name_says_or_is_refused(command, name):
    write({"a.txt": "a\n"})
    assert run(f"{command} a.txt -o {name}").returncode == 1
    assert files_in(".") == ["a.txt"]


@pytest.mark.parametrize("first", ['{"text": "cut', '{"text": [', '"cut'])
def test_bad_lines_are_kept_or_dropped_and_have_row_numbers(first):
    lines = [
        first + "\n",
        '{"text": "the ferry leaves"}\n',
        "oops\n",
        '{"text": "the ferry leaves!"}\n',
    ]
    write({"a.jsonl": "".join(lines)})
    assert run("dedup a.jsonl").returncode == 1
    kept, dropped = (
        run(f"dedup a.jsonl --bad-lines {rule} --removed r.jsonl") for rule in ("keep", "drop")
    )
    assert (kept.stdout, dropped.stdout) == ("".join(lines[:3]), lines[1])
    assert all("2, from a.jsonl:1" in done.stderr for done in (kept, dropped))
    assert [(row["row"], row["duplicate_of"]) for row in rows_of(Path("r.jsonl").read_text())] == [
        (3, 1)
    ]
    assert run("cluster a.jsonl --bad-lines keep -o -").stdout.splitlines(True)[::2] == lines[::2]
    assert [
        row["cluster"] for row in rows_of(run("cluster a.jsonl --bad-lines drop -o -").stdout)
    ] == [0, 0]
    assert (
        "warning: lines that are not JSON"
        in run("dedup a.jsonl --bad-lines keep -o a.csv -q").stderr
    )
    assert [len(load("a.jsonl", bad_lines=rule)) for rule in ("keep", "drop")] == [4, 2]


def test_a_summary_counts_only_the_rows_that_were_written():
    texts = ["the ferry leaves", "the ferry leaves!", "a storm is due", "no trains today"]
    write({"a.jsonl": "oops\n" * 4 + "".join(f'{{"text": "{text}"}}\n' for text in texts)})
    assert "That leaves 3." in run("dedup a.jsonl --bad-lines drop").stderr
    told = run("split a.jsonl --bad-lines drop --sizes a=0.5,b=0.5 -o parts/").stderr
    a, b = (len(rows_of(Path(f"parts/{name}.jsonl").read_text())) for name in "ab")
    assert a + b == 4
    assert f"a {a} ({a / 4:.1%}), b {b} ({b / 4:.1%})" in told
