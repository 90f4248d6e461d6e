import re
import sys

import pytest
from rich.cells import cell_len

import textdbscan
from textdbscan.cli.listing import Screen, listing, sweep_listing
from textdbscan.io.places import Source
from textdbscan.reports.model import ClusterReport
from textdbscan.reports.origin import Origin, SideOrigin
from textdbscan.reports.summary import of_clustering
from textdbscan.reports.sweep_model import ClusterSweep

SCREEN = Screen(60, 10)


def report_of(texts, name="a", **options):
    origin = Origin(SideOrigin([Source(name, 0, len(texts))]))
    return ClusterReport(textdbscan.cluster(texts, **options), origin)


def test_the_representative_leads_and_copies_are_folded():
    texts = ["cat", "hallo", "hello", "hello", "cat"]
    assert list(listing(report_of(texts))) == [
        "Cluster 1: 3 rows",
        "  a:3     *   x2  hello",
        "  a:2  0.80       hallo",
        "",
        "Cluster 0: 2 rows",
        "  a:1     *   x2  cat",
    ]
    assert "  a:2     1       hallo" in listing(report_of(texts, eps=1))


def test_a_near_copy_is_not_rounded_up_to_a_copy():
    assert "0.99" in list(listing(report_of(["a" * 999, "a" * 1000])))[2]


def test_distances_keep_three_digits_and_line_up():
    report = report_of(["0", "0.0123456", "1.5", "1234.6"], metric="euclidean", eps=2000)
    assert list(listing(report))[1:] == [
        "  a:1       *       0",
        "  a:2  0.0123       0.0123456",
        "  a:3     1.5       1.5",
        "  a:4    1235       1234.6",
    ]


def test_control_characters_are_escaped_in_texts_and_names():
    _, line = listing(report_of(["\x1b[2J\t\u202e\udcff [red]é"] * 2, name="a\n"))
    assert line == r"  a\n:1     *   x2  \x1b[2J\t\u202e\udcff [red]é"


def test_a_screen_gets_the_first_clusters_and_a_count_of_the_rest():
    lines = list(listing(report_of([str(n) for n in range(100)] * 2, eps=0), SCREEN))
    shown = sum(line.startswith("Cluster") for line in lines)
    assert lines[-1].startswith(f"... and {100 - shown} more clusters.")


def test_a_screen_gets_long_clusters_and_wide_texts_cut():
    lines = list(listing(report_of([f"{'語' * 80}{n}" for n in range(30)]), SCREEN))
    assert max(map(cell_len, lines)) == SCREEN.columns
    assert lines[-1] == "  ... and 22 more rows"


def test_colour_marks_what_a_text_lacks_and_adds():
    report = report_of(["pay the cat now", "pay the dog now"])
    *_, line = listing(report, SCREEN._replace(color=True))
    assert line.endswith("pay the \x1b[31;9mcat\x1b[0m\x1b[32;4mdog\x1b[0m now")


def test_a_late_edit_stays_in_view_and_a_text_gets_no_escape_through():
    start = "a long and equal start, " * 9
    report = report_of([f"{start}cat {start}", f"{start}\x1b[2J {start}"])
    *_, line = listing(report, SCREEN._replace(color=True))
    plain = re.sub(r"\x1b\[[\d;]+m", "", line)
    assert r"cat\x1b[2J" in plain
    assert "\x1b" not in plain
    assert cell_len(plain) <= SCREEN.columns


@pytest.mark.parametrize(
    ("no_color", "term", "color"), [("", "xterm", True), ("1", "xterm", False), ("", "dumb", False)]
)
def test_only_a_terminal_that_wants_colour_gets_it(no_color, term, color, monkeypatch, capsys):
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", term)
    assert Screen.of_standard_output() is None
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert Screen.of_standard_output().color is color


def test_the_summary_counts_rows_and_names_the_setting():
    read, found, how = of_clustering(report_of(["a", "A", "", "bcd"], eps=1, normalize="case"))
    assert read == "4 rows from a: 2 distinct, 1 blank."
    assert found == "1 cluster with 2 rows (50.0%); the largest has 2."
    assert how.endswith("levenshtein eps 1 by char, min-samples 2, normalize case.")


def test_a_narrow_screen_gives_a_sweeps_pair_lines_of_its_own():
    rows = [f"a sample that is long enough to need some room, number {n}" for n in "12"]
    results = textdbscan.sweep(rows, similarity=[0.9])
    report = ClusterSweep(results, Origin.of(results[0].corpus))
    assert [line.strip() for line in sweep_listing(report, Screen(80, 24))][2:] == rows


def test_a_long_path_gives_way_to_the_text():
    result = textdbscan.cluster(["the same text"] * 2)
    origin = Origin(SideOrigin([Source(f"/{'deep/' * 20}part.txt", 0, 2)]))
    *_, line = listing(ClusterReport(result, origin), Screen(80, 24))
    assert line.split() == ["part.txt:1", "*", "x2", "the", "same", "text"]
