import errno
import json
import shutil
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest
from reference import answer, dbscan, families, gaps

import textdbscan as td
from textdbscan.corpus import tables
from textdbscan.runtime import work_folder
from textdbscan.search import tasks

TEXTS = [*families(0, 900, (3, 25), "scripts"), None]


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 500)
    monkeypatch.setattr(tables, "BATCH_ROWS", 70)


def records(folder):
    return sorted((folder / "units").iterdir())


@pytest.mark.parametrize("min_samples", [1, 2, 5])
@pytest.mark.parametrize("container", [list, iter])
def test_clusters_equal_plain_dbscan_and_a_second_run_computes_nothing(
    min_samples, container, tmp_path
):
    expected = dbscan(gaps(TEXTS, 0.7), min_samples)
    options = {"similarity": 0.7, "min_samples": min_samples, "work_dir": tmp_path}
    first = td.cluster(container(TEXTS), n_jobs=1, **options)
    second = td.cluster(container(TEXTS), n_jobs=3, **options)
    assert answer(first) == answer(second) == expected
    assert (first.stats.distance_calls > 0, second.stats.distance_calls) == (True, 0)
    assert list(first.corpus.columns[0]) == TEXTS


@pytest.mark.parametrize("options", [{}, {"unit": "word", "eps": 1}, {"metric": "jaccard"}])
def test_every_function_gives_what_it_gives_in_memory(options, tmp_path):
    texts = families(1, 1200, (4, 16), "dna")
    table = {"a": [" ".join(text) for text in texts[:600]], "b": [t[:2] for t in texts[:600]]}
    other = {name: cells[::3] for name, cells in table.items()}
    calls = [
        (td.deduplicate, {"keep": "longest"}, ["removed", "duplicate_of", "distance"]),
        (td.deduplicate, {"against": other}, ["removed", "duplicate_of"]),
        (td.find_pairs, {}, ["left", "right", "similarity"]),
        (lambda *a, **k: td.sweep(*a, **k)[1], {"min_samples": [2, 4]}, ["labels", "core"]),
    ]
    for i, (function, arguments, fields) in enumerate(calls):
        arguments |= {"column": ["a", "b"], **options}
        stored = function(pa.table(table), work_dir=tmp_path / str(i), **arguments)
        expected = function(table, **arguments)
        for field in fields:
            assert getattr(stored, field).tolist() == getattr(expected, field).tolist()
        assert stored.corpus.columns[0][5] == table["a"][5]


def test_no_rows_get_an_answer(tmp_path):
    assert td.cluster([], work_dir=tmp_path).labels.tolist() == []


def test_rows_must_agree_across_batches(tmp_path):
    with pytest.raises(ValueError, match="row 70 has 1 numbers, but row 0 has 2"):
        td.cluster([[1, 2]] * 70 + [[3]], metric="euclidean", eps=1, work_dir=tmp_path)


def test_damaged_parts_are_computed_again(tmp_path):
    whole = td.cluster(TEXTS, work_dir=tmp_path)
    gone, cut, swapped, *others = sorted(records(tmp_path), key=lambda p: -p.stat().st_size)
    gone.unlink()
    cut.write_bytes(cut.read_bytes()[:100])
    shutil.copy(others[0], swapped)
    for i, path in enumerate(others[:-3]):
        data = bytearray(path.read_bytes())
        data[len(data) * (i + 1) // len(others)] ^= 0x11
        path.write_bytes(data)
    (tmp_path / "column-0.encoded").write_bytes(b"junk")
    (tmp_path / work_folder.MANIFEST).write_text("{")
    again = td.cluster(TEXTS, work_dir=tmp_path)
    assert answer(again) == answer(whole)
    assert 0 < again.stats.distance_calls <= whole.stats.distance_calls


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        (TEXTS, {"similarity": 0.9}, "with similarity 0.8, and this one has 0.9"),
        (TEXTS, {"min_samples": 3}, "with min_samples 2, and this one has 3"),
        (TEXTS, {"sample_weight": [2] * len(TEXTS)}, "sample_weight"),
        (TEXTS[:-1], {}, "another input: that had 901 rows, this has 900"),
        (["x" + TEXTS[0][1:], *TEXTS[1:]], {}, "another input"),
    ],
)
def test_another_run_is_refused_and_changes_nothing(texts, options, message, tmp_path):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    td.cluster(TEXTS, work_dir=tmp_path)
    before = contents()
    with pytest.raises(ValueError, match=message):
        td.cluster(texts, work_dir=tmp_path, **options)
    assert contents() == before


def test_unfit_folders_and_options_are_refused(tmp_path):
    def second_run():
        yield td.cluster(["a"], work_dir=tmp_path / "busy")

    with pytest.raises(ValueError, match="another run is using"):
        td.cluster(second_run(), work_dir=tmp_path / "busy")
    with pytest.raises(ValueError, match="holds other files"):
        td.cluster(["a"], work_dir=tmp_path)
    (tmp_path / work_folder.MANIFEST).write_text(json.dumps({"format": 99}))
    with pytest.raises(ValueError, match="has format 99"):
        td.cluster(["a"], work_dir=tmp_path)
    with pytest.raises(ValueError, match="use algorithm filter"):
        td.cluster(["a"], eps=1, algorithm="gonzalez", work_dir=tmp_path)
    with pytest.raises(ValueError, match="drop work_dir"):
        td.cluster(["a"], eps=1, metric=max, work_dir=tmp_path)


def test_a_full_disk_keeps_finished_work(tmp_path, monkeypatch):
    save = np.savez

    def save_five(file, *arrays):
        if len(list(tmp_path.glob("units/*"))) == 5:
            raise OSError(errno.ENOSPC, "No space left on device")
        save(file, *arrays)

    with monkeypatch.context() as patch:
        patch.setattr(np, "savez", save_five)
        with pytest.raises(OSError, match=r"No space left .* finished work is kept"):
            td.cluster(TEXTS, work_dir=tmp_path)
    assert (len(records(tmp_path)), list(tmp_path.glob("*.draft"))) == (5, [])
    assert answer(td.cluster(TEXTS, work_dir=tmp_path)) == answer(td.cluster(TEXTS))


def test_a_killed_command_resumes_with_the_same_bytes(tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(families(3, 4000, (20, 30))))
    dying = """if True:
        import os, textdbscan.cli, textdbscan.runtime.work_folder as w
        record, seen = w.WorkFolder.record, []
        def die_soon(*arguments):
            record(*arguments) if len(seen) < 4 else os.kill(os.getpid(), 9)
            seen.append(1)
        w.WorkFolder.record = die_soon
        textdbscan.cli.main()"""

    def run(program, *more):
        command = [sys.executable, *program, "dedup", "in.txt", "--removed", "gone.csv", *more]
        return subprocess.run(command, cwd=tmp_path, capture_output=True)

    expected = run(["-m", "textdbscan"]).stdout, (tmp_path / "gone.csv").read_bytes()
    assert run(["-c", dying], "--work-dir", "work").returncode == -9
    finished = {path: path.stat().st_ino for path in records(tmp_path / "work")}
    resumed = run(["-m", "textdbscan"], "--work-dir", "work")
    assert (resumed.stdout, (tmp_path / "gone.csv").read_bytes()) == expected
    assert len(finished) == 4
    assert all(path.stat().st_ino == inode for path, inode in finished.items())
