import gzip
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from bench import labels, minhash, synthetic
from bench.scaling import Point, conclusion

SCRIPT = Path(__file__).parents[2] / "corpora_scripts/benchmark.py"
SOURCE = [" ".join(f"w{row * at % 97}" for at in range(1, 15)) for row in range(1, 60)]


def run(*arguments):
    command = [sys.executable, SCRIPT, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture
def folder(tmp_path):
    lines = "\n".join(synthetic.grown(SOURCE, 150)).encode()
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper/mnli.txt").write_bytes(lines)
    (tmp_path / "documents").mkdir()
    (tmp_path / "documents/code.jsonl").write_text("".join(f'{{"text": "{t}"}}\n' for t in SOURCE))
    (tmp_path / "documents/posts.jsonl").symlink_to("code.jsonl")
    (tmp_path / "benchmarks").mkdir()
    questions = gzip.compress(f'{{"question": "{SOURCE[0]}"}}'.encode())
    (tmp_path / "benchmarks/gsm8k_test.jsonl.gz").write_bytes(questions)
    for name in "news", "places":
        (tmp_path / f"{name}.txt.gz").write_bytes(gzip.compress(lines))
    return tmp_path


@pytest.mark.parametrize(
    ("part", "peer", "expected"),
    [
        ("news", "scipy", "| agree |"),
        ("code", "gaoya", "| code | by character, 0.9 |"),
        ("inside", "numpy", "| by character, 0.7 |"),
        ("passages", "numpy", "| posts | 59 lines |"),
        ("recall-news", "rensa", "% |"),
        ("million", "rensa", "% | agree |"),
        ("places-2", "symscan", "| agree |"),
        ("mnli", "sklearn", "| agree |"),
        ("templates", "numpy", "| deduplicate | 20 |"),
        ("long", "scipy", "| agree |"),
        ("logs", "numpy", "Skipped logs: there is no"),
    ],
)
@pytest.mark.sampled
def test_a_part_prints_its_table(folder, part, peer, expected):
    pytest.importorskip(peer)
    done = run("--suite", folder, "--only", part, "--scale", "0.001", "--jobs", "2")
    assert done.returncode == 0, done.stderr
    assert expected in done.stdout
    assert len({line.count("|") for line in done.stdout.splitlines() if "|" in line}) == 1


def test_time_is_drawn_against_the_size_of_a_ready_corpus(folder):
    pytest.importorskip("rensa")
    ready, plot = folder / "ready.txt", folder / "scaling.png"
    ready.write_text("\n".join(SOURCE[:5]))
    done = run("--suite", folder, "--only", "scaling", "--grown", ready, "--plot", plot)
    assert "\n| 5 |" in done.stdout, done.stderr
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_a_file_is_compared_with_rapidfuzz(folder):
    done = run(folder / "news.txt.gz", "--eps", "5")
    assert "| eps 5 | 150 |" in done.stdout, done.stderr
    assert "| agree |" in done.stdout


def test_an_unknown_part_is_refused(folder):
    done = run("--suite", folder, "--only", "news,olds")
    assert done.returncode == 2
    assert "got olds" in done.stderr


def test_grown_text_is_repeatable_and_mostly_keeps_to_the_word_pairs_of_its_source():
    lines = synthetic.grown(SOURCE, 500)
    words = " ".join(SOURCE).split()
    known = set(pairwise([*words, words[0]]))
    assert lines == synthetic.grown(SOURCE, 500)
    assert 400 < sum(known.issuperset(pairwise(line.split())) for line in lines) < 500


def test_a_changed_word_hides_a_short_pair_from_word_shingles_only():
    pytest.importorskip("rensa")
    text = "-".join(SOURCE)
    assert minhash.shares_found([text.replace(" ", "_") + end for end in "ab"], 0.8, 1) == (
        1,
        [0, 1],
    )


def test_labels_are_compared_without_their_numbering_or_the_choice_of_border_rows():
    settled = labels.of_core_rows(np.array([0, 1, 0, -1, 1]), np.array([1, 2, 4]))
    assert settled.tolist() == [labels.BORDER, 0, 1, labels.NOISE, 0]


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ([10, 100, 10_000], "about 1,000 rows (between measured sizes)"),
        ([10, 100], "about 1,000 rows (extrapolated)"),
        ([2000, 4000], "MinHash is faster at 4,000 rows"),
        ([1, 2], "textdbscan is faster at 2 rows"),
    ],
)
def test_the_crossing_of_a_square_and_a_line_is_found(sizes, expected):
    assert expected in conclusion([Point(size, size**2, 1000 * size) for size in sizes])
