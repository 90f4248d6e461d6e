"""`textdbscan cluster`, and what all subcommands share."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest
from command import run

import textdbscan
from textdbscan.metrics import METRICS
from textdbscan.search.algorithms import ALGORITHMS

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "textdbscan"]


@pytest.fixture(autouse=True)
def _beside_a_corpus(_in_an_empty_folder):
    Path("a.txt").write_text("hello world\nsomething else\n\nhello w0rld\nHELLO WORLD\n")


def test_one_run_gives_a_listing_a_summary_labels_and_a_report():
    done = run("cluster a.txt - --labels labels --report r.json", stdin="hello world!\n")
    assert done.returncode == 0
    assert re.findall(r"\S+:\d", done.stdout) == ["a.txt:1", "a.txt:4", "stdin:1"]
    assert done.stderr.startswith("6 rows from 2 inputs")
    assert Path("labels").read_text() == "0\n-1\n-1\n0\n-1\n0\n"
    assert json.loads(Path("r.json").read_text())["summary"]["clustered"] == 3


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ("--similarity 0.95", "-1 -1 -1 -1 -1"),
        ("--eps 1 --algorithm brute --jobs 1", "0 -1 -1 0 -1"),
        ("--eps 2 --unit word", "0 0 -1 0 0"),
        ("--normalize case,space", "0 -1 -1 0 0"),
        ("--eps 0 --truncate 5", "0 -1 -1 0 -1"),
        ("--min-samples 1 --encoding latin-1", "0 1 -1 0 2"),
        ("--metric indel --eps 1", "-1 -1 -1 -1 -1"),
        ("--metric jaccard --eps 0.25", "-1 -1 -1 -1 -1"),
        ("--metric jaccard --eps 0.25 --ngram 1", "0 -1 -1 0 -1"),
        ("--eps 1 --algorithm gonzalez", "0 -1 -1 0 -1"),
        ("--eps 1 --algorithm cover_tree", "0 -1 -1 0 -1"),
        ("--eps 1 --algorithm approx --rho 1", "0 -1 -1 0 -1"),
        ("--eps 1 --algorithm stream", "0 -1 -1 0 -1"),
    ],
)
def test_options_reach_the_clustering(options, labels):
    done = run(f"cluster a.txt --labels - --quiet {options}")
    assert (done.stdout.split(), done.stderr) == (labels.split(), "")


@pytest.mark.parametrize("stdin", ["", "alone\n", "\n \n"])
def test_nothing_to_cluster_is_an_answer(stdin):
    done = run("cluster -", stdin)
    assert (done.returncode, done.stdout) == (0, "")
    assert "No clusters." in done.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("gone.txt", 1, "gone.txt: no such file"),
        ("'\x1b[2J'", 1, r"\x1b[2J"),
        ("a.txt --labels a.txt", 1, "also an input"),
        ("a.txt --report nowhere/r.json", 1, "no folder nowhere"),
        ("", 2, "INPUT"),
        ("gone.txt --similarity 80", 2, "80"),
        ("gone.txt --similarity high", 2, "high"),
        ("gone.txt --eps -1", 2, "-1"),
        ("gone.txt --eps 2 --similarity 0.9", 2, "eps"),
        ("gone.txt --min-samples 0", 2, "min_samples"),
        ("gone.txt --encoding klingon", 2, "klingon"),
        ("gone.txt --report r.pdf", 2, ".json"),
        ("gone.txt --simlarity 0.9", 2, "--similarity"),
        ("gone.txt --metric dice", 2, "jaro_winkler"),
        ("gone.txt --metric euclidean", 2, "eps"),
        ("gone.txt --ngram 2", 2, "--metric jaccard"),
        ("gone.txt --algorithm gonzalez", 2, "triangle inequality"),
        ("gone.txt --eps 1 --algorithm approx --rho 3", 2, "at most 2"),
        ("gone.txt --eps 1 --algorithm stream --report r.json", 2, "--labels"),
        ("a.txt - --eps 1 --algorithm stream --labels labels", 1, "can be read only once"),
        ("a.txt --labels - -o -", 2, "standard output"),
        ("a.txt --labels x.csv -o x.csv", 1, "two outputs"),
        ("- -", 2, "only once"),
    ],
)
def test_an_error_is_one_line_and_a_status(arguments, status, words):
    done = run(f"cluster {arguments}")
    assert (done.returncode, done.stdout) == (status, "")
    (line,) = done.stderr.splitlines()
    assert words in line
    assert os.listdir() == ["a.txt"]


@pytest.mark.parametrize("algorithm", ["auto", "stream"])
@pytest.mark.parametrize(
    ("line", "words"),
    [("row 0", "q:2 is str 'row 0'"), ("1 2 3", "q:2 has 3 numbers, but p:1 has 2")],
)
def test_a_bad_vector_is_named_by_file_and_line(algorithm, line, words):
    Path("p").write_text("0 0\n\n")
    Path("q").write_text(f"1,1\n{line}\n")
    done = run(f"cluster p q --metric euclidean --eps 0.5 --algorithm {algorithm}")
    assert done.returncode == 1
    assert done.stderr.startswith(f"error: {words}")


def test_a_stream_writes_labels_and_lists_the_sizes_of_clusters():
    Path("p").write_text("0 0\n0 0.01\n" * 2000 + "\n9 9\n")
    Path("q").write_text("5 5\n" * 5000)
    done = run("cluster p q --metric euclidean --eps 0.5 --algorithm stream --labels labels")
    assert Path("labels").read_text().split() == ["0"] * 4000 + ["-1"] * 2 + ["1"] * 5000
    assert done.stdout.splitlines() == [
        "Cluster 1: 5,000 rows, the first at q:1",
        "Cluster 0: 4,000 rows, the first at p:1",
    ]
    read, _, how = done.stderr.splitlines()
    assert re.fullmatch(r"9,002 rows from 2 inputs: \d held in memory.", read)
    assert how.endswith("euclidean eps 0.5, min-samples 2, rho 0.5.")


def test_a_warning_is_one_line_that_quiet_does_not_hide():
    Path("p").write_text("".join(f"{n}\n" for n in range(3000)))
    arguments = "cluster p --metric euclidean --eps 0.1 --algorithm stream"
    warning, *summary = run(arguments).stderr.splitlines()
    assert warning.startswith("warning: ")
    assert len(summary) == 3
    assert run(f"{arguments} --quiet").stderr == f"{warning}\n"


@pytest.mark.parametrize("algorithm", ["auto", "stream"])
def test_rows_gain_a_cluster_column_that_replaces_none_of_theirs(algorithm):
    Path("t.csv").write_text("cluster,text\n007,hello\nNA,other\n3,hallo\n")
    done = run(f"cluster t.csv --eps 1 --algorithm {algorithm} -o - --labels labels")
    assert done.stdout == "cluster,text,cluster_\n007,hello,0\nNA,other,-1\n3,hallo,0\n"
    assert Path("labels").read_text() == "0\n-1\n0\n"
    assert done.stderr.startswith("3 rows from t.csv, column text: ")


def test_the_listing_shows_every_compared_column_and_the_line_of_each_record():
    Path("t.jsonl").write_text('{"q": "why", "a": "so"}\n\n{"q": "how"}\n{"q": "how"}\n')
    done = run("cluster t.jsonl --column q --column a")
    assert done.stdout == "Cluster 0: 2 rows\n  t.jsonl:3     *   x2  how | \n"


@pytest.mark.parametrize("name", ["cluster", "dedup", "pairs"])
def test_a_reader_that_leaves_early_is_no_error(name):
    command = [*COMMAND, name, "a.txt", "--quiet"]
    with subprocess.Popen(command, stdout=PIPE, stderr=PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_ctrl_c_ends_a_run_quietly_and_leaves_no_output():
    with subprocess.Popen(
        [*COMMAND, "cluster", "-", "--labels", "labels"],
        stdin=PIPE,
        stderr=PIPE,
        # A test run in the background would pass on its own deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"row\n" * 100_000)  # more than a pipe holds, so it has begun to read
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)
    assert os.listdir() == ["a.txt"]


def test_version():
    assert run("--version").stdout == f"textdbscan {textdbscan.__version__}\n"


def test_help_has_examples_and_loads_nothing_heavy(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    done = subprocess.run([*COMMAND, "cluster", "--help"], capture_output=True, text=True)
    assert "\n    textdbscan cluster corpus.txt\n" in done.stdout
    assert not {"pyarrow", "datasets", "sklearn", "charset_normalizer"} & set(done.stderr.split())


def test_help_names_every_metric_and_algorithm():
    assert {*METRICS, *ALGORITHMS} <= set(re.findall(r"\w+", run("cluster --help").stdout))


@pytest.mark.parametrize("name", ["cluster", "dedup", "pairs"])
def test_every_flag_is_documented(name):
    flags = set(re.findall(r"(?m)^  (?:-\w, )?(--[a-z-]+)", run(f"{name} --help").stdout))
    assert {"--column", "--similarity"} < flags
    assert flags <= set(re.findall(r"--[a-z-]+", (ROOT / "docs/command.md").read_text("utf-8")))


def test_the_readme_shows_what_the_demo_prints(monkeypatch):
    monkeypatch.chdir(ROOT / "corpora_scripts")
    readme = (ROOT / "README.md").read_text("utf-8")
    arguments, shown = re.search(r"\$ textdbscan (.*?)\n(.*?)\.\.\.\n", readme, re.DOTALL).groups()
    assert run(arguments).stdout.startswith(shown)
