"""`textdbscan dedup`."""

from typing import Annotated

import typer

import textdbscan
from textdbscan.cli.keeping import Keep
from textdbscan.cli.options import (
    STANDARD_STREAM,
    Matching,
    MinSamples,
    Reading,
    Reference,
    Reports,
    UsageError,
    checking_arguments,
    option,
)
from textdbscan.cli.run import running
from textdbscan.dedup import check_rule
from textdbscan.io.inputs import naming_places
from textdbscan.io.outputs import together
from textdbscan.options import check_options
from textdbscan.reports import form_of, save_report, summary
from textdbscan.reports.model import DedupReport

FOUND_DUPLICATES = 3

EXAMPLES = """\b
Examples:
  textdbscan dedup corpus.txt > clean.txt
  textdbscan dedup shards/ -o clean/ --removed removed.jsonl
  textdbscan dedup train.parquet --against test.jsonl -o clean.parquet
  textdbscan dedup answers.csv --column question --keep max:votes -o best.csv
  textdbscan dedup hf:mrpc --against hf:mrpc:test --check
"""

Output = Annotated[
    str | None,
    option(
        "--output -o",
        "FILE",
        "Write the kept rows, in the name's format. A folder gets one file for each input.  "
        "[default: standard output]",
    ),
]
Removed = Annotated[
    str | None,
    option(
        "--removed",
        "FILE",
        "Write the removed rows, with row, duplicate_of, distance and similarity.",
    ),
]
KeepRule = Annotated[
    str,
    option("--keep", "RULE", "Which row stays: first, longest, shortest, max:COLUMN, min:COLUMN."),
]
Transitive = Annotated[
    bool,
    typer.Option("--transitive", help="Keep one row of each cluster, however far its ends lie."),
]
Check = Annotated[
    bool, typer.Option("--check", help="Print no rows, and exit with 3 if any would be removed.")
]


def dedup(
    *,
    output: Output = None,
    removed: Removed = None,
    reports: Reports = None,
    check: Check = False,
    keep: KeepRule = "first",
    transitive: Transitive = False,
    min_samples: MinSamples = 2,
    reference: Reference,
    reading: Reading,
    matching: Matching,
) -> None:
    """Remove near-duplicate rows, and leave the rest as they came.

    A row goes when it matches a row that is kept. With --against, it goes only when it matches a
    row of the reference.
    """
    reports, keeping = reports or [], Keep.parse(keep)
    with checking_arguments():
        options = check_options(**matching.keywords)
        check_rule(keeping.argument(), transitive, min_samples, bool(reference.against), options)
        for path in reports:
            form_of(path)
    if output is None and not check:
        output = STANDARD_STREAM
    if output == removed == STANDARD_STREAM:
        raise UsageError(
            "the kept rows go to standard output. With --removed -, give -o or --check."
        )

    with running(reading, matching, reference, removing=True) as run:
        files = run.files_for_rows(output, adds_columns=False)
        run.check_outputs([*files, *run.files_for_rows(removed, adds_columns=True), *reports])
        rows, scores = run.read(keeping.columns)
        with naming_places(run.origin.sources):
            result = textdbscan.deduplicate(
                **rows,
                keep=keeping.argument(*scores),
                transitive=transitive,
                min_samples=min_samples,
                **matching.keywords,
            )
        report = DedupReport(result, run.origin, keep)
        evidence = {
            "row": result.removed,
            "duplicate_of": result.duplicate_of,
            "distance": result.distance,
            "similarity": result.similarity,
        }
        with together():
            for path in reports:
                save_report(report, path)
            if removed is not None:
                run.write_rows(removed, result.removed, evidence)
            if output is not None:
                run.write_rows(output, result.kept)
    matching.notify(*summary.of_deduplication(report, checking=output is None))
    if check and len(result.removed):
        raise typer.Exit(FOUND_DUPLICATES)
