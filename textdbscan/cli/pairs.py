"""`textdbscan pairs`."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import textdbscan
from textdbscan.algorithms import choose
from textdbscan.cli.options import (
    Matching,
    Reading,
    Reference,
    UsageError,
    checking_arguments,
    option,
)
from textdbscan.cli.run import path_of, running
from textdbscan.io.inputs import naming_places
from textdbscan.io.writing import check_table_output, write_table
from textdbscan.options import check_options
from textdbscan.reports import summary
from textdbscan.reports.wording import printable
from textdbscan.results import Pairs

# Pairs can far outnumber rows, so their texts are gathered a batch at a time.
_PAIRS_PER_BATCH = 8192

EXAMPLES = """\b
Examples:
  textdbscan pairs names.txt --eps 1
  textdbscan pairs train.jsonl --against test.jsonl -o leaks.csv
"""

Output = Annotated[
    str | None,
    option("--output -o", "FILE", "Write the table, in the name's format.  [default: print TSV]"),
]


def pairs(
    *, output: Output = None, reference: Reference, reading: Reading, matching: Matching
) -> None:
    """List every pair of rows that match, with its distance, similarity and texts.

    Rows are numbered from 0. With --against, left counts in the inputs and right in the reference.
    """
    with checking_arguments():
        choose(check_options(**matching.keywords), clustering=False)
    path = path_of(output)
    if path and path.endswith("/"):
        raise UsageError(f"pairs writes one table, so -o must name a file, such as {path}pairs.csv")
    check_table_output(path)

    with running(reading, matching, reference) as run:
        run.check_outputs([] if path is None else [Path(path)])
        rows, _ = run.read()
        with naming_places(run.origin.sources):
            result = textdbscan.find_pairs(**rows, **matching.keywords)
        names, origin = rows["column"] or ["text"], run.origin
    write_table(path, _batches(result, names, escaped=path is None and sys.stdout.isatty()))
    matching.notify(*summary.of_pairs(result, origin))


def _batches(result: Pairs, names: Sequence[str], escaped: bool) -> Iterator[dict[str, Any]]:
    offsets = {"left": 0, "right": 0 if result.reference_rows is None else result.stats.rows}
    for start in range(0, max(len(result.left), 1), _PAIRS_PER_BATCH):  # no pairs: still a header
        batch = {
            name: getattr(result, name)[start : start + _PAIRS_PER_BATCH]
            for name in ("left", "right", "distance", "similarity")
        }
        for side, offset in offsets.items():
            rows = (batch[side] + offset).tolist()
            for name, column in zip(names, result.corpus.columns, strict=True):
                texts = [column[row] for row in rows]
                batch[f"{side}_{name}"] = [printable(t or "") for t in texts] if escaped else texts
        yield batch
