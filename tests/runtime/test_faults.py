"""Signals, a lack of memory or disk, and calls from several threads and processes."""

import multiprocessing
import os
import random
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import PIPE

import numpy as np
import pyarrow as pa
import pytest
from command import run

import textdbscan as td

# The command, with a distance that tells when it has begun and then never ends.
STUCK = """if True:
    import threading, textdbscan.cli, textdbscan.metrics.space

    def oracle(*_):
        print("stuck", flush=True)
        threading.Event().wait()

    def write_rows(*_):
        textdbscan.metrics.space.Space.oracle = oracle
        textdbscan.cluster(["abcde", "abcdx"], n_jobs=1)

    textdbscan.cli.files.write_rows = write_rows
    textdbscan.cli.main()"""

# Calls that may have only so many more megabytes than the process has by then.
CAPPED = """if True:
    import resource, sys, textdbscan

    texts = [f"{number:06}" for number in range(20_000)]
    pages = int(open("/proc/self/statm").read().split()[0])
    cap = pages * resource.getpagesize() + (int(sys.argv[1]) << 20)
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    try:
        textdbscan.find_pairs(texts, eps=6, algorithm="brute", n_jobs=2)
    except MemoryError:
        print("out of memory")"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, and also that for temporary files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    return tmp_path


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_command_within_a_distance_and_leaves_nothing(folder, number):
    Path("out.txt").write_text("older\n")
    with subprocess.Popen(
        [sys.executable, "-c", STUCK, "dedup", "-", "-o", "out.txt", "--report", "report.json"],
        stdin=PIPE,
        stdout=PIPE,
        stderr=PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # the test run may ignore it
    ) as process:
        try:
            process.stdin.write(b"one row\nanother\n")
            process.stdin.close()
            assert process.stdout.readline() == b"stuck\n"
            assert len(contents(folder)) == 3  # with the copy of the input, and the report's draft
            process.send_signal(number)
            assert (process.wait(60), process.stderr.read()) == (128 + number, b"")
        finally:
            process.kill()
    assert contents(folder) == {"out.txt": b"older\n"}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("a.txt -o out.txt --report report.json", "out.txt: cannot write it"),
        ("a.txt -o out.parquet", "out.parquet: cannot write it"),
        ("a.txt -o shards/", "a.txt: cannot write it"),
        ("- -o out.txt", "Set TMPDIR"),
        ("a.txt --passages line -o out.txt", "out.txt: cannot write it"),
        ("a.txt --mark -o out.csv", "out.csv: cannot write it"),
        ("a.txt b.txt --aligned -o both/", "a.txt: cannot write it"),
        ("a.txt --against b.txt --inside --removed out.txt --check", "out.txt: cannot write it"),
        ("a.npy --metric cosine -o out.npy", "out.npy: cannot write it"),
        ("split a.txt -o parts/", "train.txt: cannot write it"),
    ],
)
@pytest.mark.sampled
def test_a_full_disk_is_an_error_that_leaves_nothing(folder, arguments, complaint):
    rng = random.Random(0)
    rows = "".join(f"{rng.randbytes(50).hex()}\n" for _ in range(500))
    Path("a.txt").write_text(rows)
    Path("b.txt").write_text(rows)
    np.save("a.npy", np.eye(100))
    arguments = arguments if arguments.startswith("split") else f"dedup {arguments}"
    Path("out.txt").write_text("older\n")
    before = contents(folder)
    done = subprocess.run(
        [sys.executable, "-B", "-m", "textdbscan", *arguments.split(), "--quiet"],
        input=rows,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert complaint in done.stderr
    assert contents(folder) == before


def test_a_full_disk_under_the_evidence_names_the_remedy():
    script = """if True:
        import textdbscan.search.inside.shelf

        textdbscan.search.inside.shelf._IN_MEMORY = 100
        try:
            textdbscan.deduplicate(["a" * 999] * 99, against=["a" * 40], inside=True)
        except OSError as error:
            print(error)"""
    done = subprocess.run(
        [sys.executable, "-B", "-c", script],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "Set TMPDIR" in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="the sanitizer would abort")
@pytest.mark.parametrize("megabytes", [6, 100], ids=["for a thread", "in compiled code"])
def test_a_lack_of_memory_is_a_memory_error(megabytes):
    done = subprocess.run([sys.executable, "-c", CAPPED, str(megabytes)], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"out of memory\n", b"")


def labels(algorithm):
    rng = random.Random(0)
    texts = ["".join(rng.choices("abc", k=9)) for _ in range(600)]
    return td.cluster(texts, eps=1, algorithm=algorithm, n_jobs=2).labels.tolist()


ALGORITHMS = ["filter", "brute", "gonzalez", "cover_tree", "approx", "sketch"] * 2


def test_calls_from_several_threads_give_what_they_give_alone():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(labels, ALGORITHMS)) == list(map(labels, ALGORITHMS))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")  # other tests leave threads
def test_a_worker_that_was_forked_after_a_call_can_call_too():
    expected = list(map(labels, ALGORITHMS))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(labels, ALGORITHMS).get(120) == expected


@pytest.mark.parametrize("step", ["array", "concat_tables"])
def test_a_lack_of_memory_in_arrow_is_not_blamed_on_the_values(folder, monkeypatch, step):
    def fail(*_, **__):
        raise pa.ArrowMemoryError("malloc failed")

    Path("a.jsonl").write_text('{"text": "the ferry leaves", "votes": 7}\n')
    monkeypatch.setattr(pa, step, fail)
    done = run("dedup a.jsonl -o out.parquet")
    assert done.returncode == 1
    assert "out of memory" in done.stderr
    assert list(contents(folder)) == ["a.jsonl"]
