#!/usr/bin/env python3
"""Count the near-duplicates within each split of a data set, and the rows that leak from training.

    python corpora_scripts/audit_benchmarks.py                  # four data sets from the hub
    python corpora_scripts/audit_benchmarks.py --datasets cola mrpc
    python corpora_scripts/audit_benchmarks.py train.csv test.csv --column text

The first INPUT is the training split. Each is anything that `textdbscan dedup` reads. The output
is a Markdown table: `duplicates` are the rows that dedup would remove from a split, and `leaked`
those that match a row of the training split.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import textdbscan as td
from textdbscan.cli.terminal import tell
from textdbscan.io.opening import open_inputs
from textdbscan.io.read.options import ReadOptions
from textdbscan.options import check_options
from textdbscan.reports.wording import printable
from textdbscan.results import Deduplication

SPLITS = {
    "ag_news": ("train", "test"),
    "cola": ("train", "validation", "test"),
    "mrpc": ("train", "validation", "test"),
    "mnli": (
        "train",
        "validation_matched",
        "validation_mismatched",
        "test_matched",
        "test_mismatched",
    ),
}
HEADER = ("split", "rows", "duplicates", "identical", "leaked", "identical")

Table = dict[str, list[str | None]]


def read(name: str, options: ReadOptions) -> Table:
    """The compared columns by position, so that splits may name theirs differently."""
    with open_inputs([name], options, tell, several="ask") as inputs:
        return {str(number): cells for number, cells in enumerate(inputs.read(), 1)}


def audit(names: Sequence[str], options: ReadOptions, **keywords: Any) -> Iterator[list[str]]:
    """A line of the table for each split."""
    training = None
    for name in names:
        rows, leaks = read(name, options), ["", ""]
        if training is None:
            training = rows
        elif rows.keys() != training.keys():
            raise td.InputError(f"{name} and {names[0]} differ in their columns. Give --column.")
        else:
            leaks = counts(td.deduplicate(rows, column=list(rows), against=training, **keywords))
        within = td.deduplicate(rows, column=list(rows), **keywords)
        yield [printable(name), f"{within.stats.rows:,}", *counts(within), *leaks]


def counts(result: Deduplication) -> list[str]:
    removed, identical = len(result.removed), int((result.distance == 0).sum())
    return [f"{removed:,} ({removed / max(result.stats.rows, 1):.1%})", f"{identical:,}"]


def print_line(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT", help="the splits of one data set, training first")
    add("--datasets", nargs="+", choices=SPLITS, help="without INPUT, all four")
    add("--column", action="append", default=[], help="may be repeated")
    add("--similarity", type=float, help="default: 0.8")
    add("--normalize", metavar="NAMES", help="as for textdbscan dedup")
    args = parser.parse_args()
    keywords = {"similarity": args.similarity, "normalize": args.normalize}
    try:
        check_options(similarity=args.similarity, normalize=args.normalize)
        options = ReadOptions(columns=tuple(args.column))
    except ValueError as error:
        parser.error(str(error))

    datasets = [args.inputs] if args.inputs else []
    for name in args.datasets or (() if args.inputs else SPLITS):
        datasets.append([f"hf:{name}:{split}" for split in SPLITS[name]])
    print_line(HEADER)
    print_line(["---"] * len(HEADER))
    try:
        for names in datasets:
            for line in audit(names, options, **keywords):
                print_line(line)
    except td.InputError as error:
        tell(f"error: {error}")
        sys.exit(1)


if __name__ == "__main__":
    main()
