"""`textdbscan dedup`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import typer

import textdbscan
from textdbscan.cli.arguments import STANDARD_STREAM, Arguments, UsageError, checking_arguments
from textdbscan.cli.files import column_of, open_files, path_of
from textdbscan.cli.keeping import Keep
from textdbscan.cli.terminal import is_terminal, tell
from textdbscan.corpus.passages import Spans, spans_by_row
from textdbscan.dedup import check_rule
from textdbscan.io.converting import check_table_output, write_table
from textdbscan.io.inputs import Inputs
from textdbscan.io.write.files import together
from textdbscan.reports import save_report, summary
from textdbscan.reports.model import CuttingReport, DedupReport, report_of
from textdbscan.results import Cutting, Deduplication

FOUND_DUPLICATES = 3

EXAMPLES = """\b
Examples:
  textdbscan dedup corpus.txt > clean.txt
  textdbscan dedup shards/ -o clean/ --removed removed.jsonl
  textdbscan dedup train.parquet --against test.jsonl -o clean.parquet
  textdbscan dedup shards/ --against gsm8k.jsonl#question --inside -o clean/
  textdbscan dedup mail.jsonl --passages paragraph -o clean.jsonl
  textdbscan dedup answers.csv --column question --keep max:votes -o best.csv
  textdbscan dedup hf:mrpc --against hf:mrpc:test --check
"""


def dedup(args: Arguments) -> None:
    """Remove near-duplicate rows, and leave the rest as they came.

    A row goes when it matches a row that is kept. With --against, it goes only when it matches a
    row of the reference or, with --inside, holds one.
    """
    output, removed, keeping = args.output, args.removed, Keep.parse(args.keep)
    with checking_arguments():
        check_rule(
            args.options(),
            keeping.argument(args.notify),
            args.transitive,
            args.min_samples,
            bool(args.against),
            args.within,
        )
    is_only_told = output is None and not args.check and is_terminal()
    if output is None and not args.check and not is_only_told:
        output = STANDARD_STREAM
    if args.passages and removed and removed.endswith("/"):
        raise UsageError(
            f"the cuts are one table: give --removed a file, such as {removed}cuts.csv"
        )
    if output == removed == STANDARD_STREAM:
        raise UsageError(
            "the kept rows go to standard output. With --removed -, give -o or --check."
        )

    with open_files(args, removing=True) as files:
        paths = files.paths_for_rows(output, adds_columns=args.mark)
        if args.passages and (table := path_of(removed)):
            check_table_output(table)
            paths.append(Path(table))
        else:
            paths += files.paths_for_rows(removed, adds_columns=True)
        files.check_outputs([*paths, *args.reports])
        rows, scores = files.read(keeping.extra)
        with files.naming_places():
            result = textdbscan.deduplicate(
                **rows,
                keep=keeping.argument(args.notify, scores),
                transitive=args.transitive,
                min_samples=args.min_samples,
                within=args.within,
                inside=args.inside,
                window=args.window,
                min_length=args.min_length,
                passages=args.passages,
                **args.keywords,
            )
        files.check_items(result)
        report = report_of(result, files.origin_of(result), args.keep)
        with together():
            for path in args.reports:
                save_report(report, path)
            if removed is not None and isinstance(report, CuttingReport):
                write_table(path_of(removed), _cuts(report, files.inputs))
            elif removed is not None:
                files.write_rows(removed, result.removed, _evidence(report))
            if output is not None and args.mark:
                files.write_rows(output, added=_marks(report))
            elif output is not None:
                files.write_rows(output, result.kept, cuts=_spans(result))
    args.notify(*summary.of_deduplication(report, checking=output is None or args.mark))
    if is_only_told:
        tell("No rows were written. To save them, give -o FILE; to see them here, -o -.")
    if args.check and len(report.result.removed):
        raise typer.Exit(FOUND_DUPLICATES)


def _evidence(report: DedupReport) -> dict[str, Any]:
    """The columns that the removed rows gain."""
    result = report.result
    names = ["duplicate_of", "distance", "similarity"]
    names += ["in_reference"] * result.within + ["start", "end"] * result.options.inside
    columns = {"row": result.removed} | {name: getattr(result, name) for name in names}
    if report.origin.inputs.ids is not None:
        columns["duplicate_of_id"] = column_of(map(report.origin.id_of, report.named.tolist()))
    return columns


def _marks(report: DedupReport) -> dict[str, Any]:
    """The columns that every row gains with --mark."""
    result, rows, marks = report.result, report.result.stats.rows, {}
    for name, values in _evidence(report).items():
        if name not in ("row", "distance"):
            marks[name] = np.ma.MaskedArray(np.zeros(rows, values.dtype), True)
            marks[name][result.removed] = values
    copies = 1 + np.bincount(result.duplicate_of[~result.in_reference], minlength=rows)
    copies[result.removed] = 0
    return marks | {"copies": copies}


def _spans(result: Deduplication) -> dict[int, Spans]:
    """Of the cuts in the rows that stay."""
    if not isinstance(result, Cutting):
        return {}
    cuts = result.cuts
    stay = ~np.isin(cuts.row, result.removed)
    return spans_by_row(cuts.row[stay], cuts.start[stay], cuts.end[stay])


def _cuts(report: CuttingReport, inputs: Inputs) -> Iterator[dict[str, Any]]:
    """The table of cuts, with their texts from one more pass over the inputs."""
    cuts, origin = report.cutting.cuts, report.origin
    columns = {
        name: array
        for name, array in vars(cuts).items()
        if name != "in_reference" or report.rule.within
    }
    if origin.inputs.ids is not None:
        columns["id"] = column_of(map(origin.id_of, report.result.removed.tolist()))
        columns["duplicate_of_id"] = column_of(map(origin.id_of, report.named.tolist()))
    yield {name: array[:0] for name, array in columns.items()} | {"text": []}
    first = 0
    for (cells,) in inputs.batches():
        own = slice(*np.searchsorted(cuts.row, (first, first + len(cells))))
        places = zip(cuts.row[own] - first, cuts.start[own], cuts.end[own], strict=True)
        texts = [cells[row][start:end] for row, start, end in places]
        yield {name: array[own] for name, array in columns.items()} | {"text": texts}
        first += len(cells)
