import csv
import os
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
from command import run

HEADER = "left\tright\tdistance\tsimilarity\tleft_text\tright_text\n"


def test_pairs_are_a_table_with_their_texts():
    done = run("pairs -", "hello\nother\nhallo\n")
    assert done.stdout == f"{HEADER}0\t2\t1\t0.8\thello\thallo\n"
    assert "1 pair." in done.stderr


def test_no_pairs_is_a_header():
    assert run("pairs -", "alone\n").stdout == HEADER


def test_a_reference_counts_its_own_rows_and_each_column_is_shown():
    Path("a.csv").write_text("q,a\nhello,yes\nhello,yes\n")
    Path("b.csv").write_text("q,a\nhello,no\nhallo,yes\n")
    run("pairs a.csv --column q --column a --against b.csv -o p.parquet")
    texts = {"left_q": "hello", "left_a": "yes", "right_q": "hallo", "right_a": "yes"}
    assert pq.read_table("p.parquet").to_pylist() == [
        {"left": left, "right": 1, "distance": 1, "similarity": 0.8, **texts} for left in (0, 1)
    ]


def test_a_folder_is_no_place_for_one_table():
    assert (run("pairs - -o out/").returncode, os.listdir()) == (2, [])


def test_many_pairs_are_all_written():
    assert run("pairs -", "same\n" * 150).stdout.count("\n") == 1 + 150 * 149 // 2


def test_a_text_does_not_become_a_formula():
    run("pairs - -o p.csv", "=1+2+3\n=1+2+4\n")
    _, (*_, left, right) = csv.reader(Path("p.csv").read_text().splitlines())
    assert (left, right) == ("'=1+2+3", "'=1+2+4")


def test_a_terminal_gets_control_characters_escaped():
    Path("a.txt").write_text("\x1b[2J\n" * 2)
    screen, terminal = os.openpty()
    with open(screen, "rb", buffering=0) as shown, open(terminal, "wb") as stdout:
        command = [sys.executable, "-m", "textdbscan", "pairs", "a.txt", "--quiet"]
        subprocess.run(command, stdout=stdout, check=True)
        assert rb"\x1b[2J" in shown.read(4096)
