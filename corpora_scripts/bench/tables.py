"""Markdown tables, printed a row at a time: a row may take a minute."""

from collections.abc import Sequence
from typing import NamedTuple

from bench.measuring import Measurement
from bench.peers import CLUSTER, Case, Contender
from bench.suite import Suite

Row = list[str]


class Table(NamedTuple):
    name: str
    title: str
    header: Row

    def print_head(self) -> None:
        print(f"\n### {self.title}\n")
        print_row(self.header)
        print_row(["---", *["---:"] * (len(self.header) - 1)])


def print_row(row: Row) -> None:
    print(f"| {' | '.join(row)} |", flush=True)


def figures(measured: Measurement) -> Row:
    return [f"{measured.seconds:.3f}", f"{measured.megabytes:,.0f}"]


def ratio(one: Measurement, other: Measurement) -> str:
    return f"{one.seconds / other.seconds:.2f}×"


def header_beside(*peers: Contender) -> Row:
    header = ["corpus", "threshold", "rows", "clusters", "textdbscan s", "MB"]
    for peer in peers:
        header += _columns(peer)
    return header


def row_beside(suite: Suite, name: str, case: Case, peers: Sequence[Contender]) -> Row:
    """Measures one case. A ratio is the peer's time over ours."""
    ours = suite.measure(CLUSTER, case)
    threshold = str(case.similarity) if case.eps is None else f"eps {case.eps}"
    clusters = ours.labels.max(initial=-1) + 1
    row = [name, threshold, f"{ours.rows:,}", f"{clusters:,}", *figures(ours)]
    for peer in peers:
        if not peer.installed:
            row += ["not installed", *[""] * (len(_columns(peer)) - 1)]
            continue
        theirs = suite.measure(peer, case)
        row += [*figures(theirs), ratio(theirs, ours)]
        row += [suite.verdict(ours, theirs)] if peer.labels else []
    return row


def _columns(peer: Contender) -> Row:
    return [f"{peer.name} s", "MB", "ratio", *(["labels"] if peer.labels else [])]
