"""`textdbscan cluster`."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

import textdbscan
from textdbscan.cli.arguments import (
    STANDARD_STREAM,
    Arguments,
    UsageError,
    checking_arguments,
)
from textdbscan.cli.files import Files, open_files
from textdbscan.cli.listing import Screen, listing
from textdbscan.cli.streaming import streamed
from textdbscan.cli.terminal import show
from textdbscan.io.write.files import open_output, together
from textdbscan.options.values import check_min_samples
from textdbscan.reports import save_report, summary
from textdbscan.reports.model import ClusterReport

_LABELS_PER_WRITE = 4096

EXAMPLES = """\b
Examples:
  textdbscan cluster corpus.txt
  textdbscan cluster tickets.csv --column subject -o clustered.csv
  textdbscan cluster a.txt.gz b.txt.gz --similarity 0.9 --report clusters.html
  textdbscan cluster names.txt --eps 2 --normalize case,accents --labels labels.txt
  textdbscan cluster points.txt --metric euclidean --eps 0.1 --algorithm stream --labels -
"""


def cluster(args: Arguments) -> None:
    """Group near-duplicate rows, and list the groups, largest first.

    In the listing, * marks a cluster's representative, and each other text shows its similarity
    to that one (with --eps, its distance). x3 stands for three exact copies. A terminal shows
    the edits in colour, unless NO_COLOR is set.
    """
    labels, output, reports, min_samples = args.labels, args.output, args.reports, args.min_samples
    with checking_arguments():
        options = args.options()
        check_min_samples(min_samples)
    if labels == output == STANDARD_STREAM:
        raise UsageError("--labels and -o can't both go to standard output. Name a file for one.")
    paths = reports if labels in (None, STANDARD_STREAM) else [Path(str(labels)), *reports]

    with open_files(args) as files:
        files.check_outputs([*paths, *files.paths_for_rows(output, adds_columns=True)])
        write = partial(_write, files, labels=labels, output=output)
        if options.algorithm == "stream":
            lines, closing = streamed(files, args.keywords, min_samples, write)
        else:
            rows, _ = files.read()
            with files.naming_places():
                result = textdbscan.cluster(**rows, min_samples=min_samples, **args.keywords)
            report = ClusterReport(result, files.origin_of(result))
            with together():
                for path in reports:
                    save_report(report, path)
                write(result.labels.tolist())
            screen = Screen.of_standard_output()
            lines, closing = listing(report, screen), summary.of_clustering(report)
    # Files came first: they should not wait on a pager that reads standard output.
    if STANDARD_STREAM not in (labels, output):
        show(lines)
    args.notify(*closing)


def _write(files: Files, values: Iterable[int], labels: str | None, output: str | None) -> None:
    if output is not None:
        values = np.fromiter(values, np.int64)
        files.write_rows(output, added={"cluster": values})
    if labels == STANDARD_STREAM:
        show(map(str, values))
    elif labels is not None:
        lines = (f"{label}\n" for label in values)
        with open_output(Path(labels)) as stream:
            while batch := "".join(islice(lines, _LABELS_PER_WRITE)):
                stream.write(batch.encode())
