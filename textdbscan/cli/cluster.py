"""`textdbscan cluster`."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Annotated

import numpy as np

import textdbscan
from textdbscan.cli.listing import Screen, listing
from textdbscan.cli.options import (
    STANDARD_STREAM,
    Matching,
    MinSamples,
    Reading,
    Reports,
    UsageError,
    checking_arguments,
    option,
)
from textdbscan.cli.run import Run, running
from textdbscan.cli.streaming import streamed
from textdbscan.cli.terminal import show
from textdbscan.io.inputs import naming_places
from textdbscan.io.outputs import open_output, together
from textdbscan.options import check_min_samples, check_options
from textdbscan.reports import form_of, save_report, summary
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

Labels = Annotated[
    str | None,
    option(
        "--labels",
        "FILE",
        "Write each row's cluster, one a line; -1 is noise. With -, they replace the listing.",
    ),
]
Output = Annotated[
    str | None,
    option("--output -o", "FILE", "Write the rows with a cluster column, in the name's format."),
]


def cluster(
    *,
    output: Output = None,
    labels: Labels = None,
    reports: Reports = None,
    min_samples: MinSamples = 2,
    reading: Reading,
    matching: Matching,
) -> None:
    """Group near-duplicate rows, and list the groups, largest first.

    In the listing, * marks a cluster's representative, and each other text shows its similarity
    to that one (with --eps, its distance). x3 stands for three exact copies. A terminal shows
    the edits in colour, unless NO_COLOR is set.
    """
    reports = reports or []
    with checking_arguments():
        options = check_options(**matching.keywords)
        check_min_samples(min_samples)
        for path in reports:
            form_of(path)
    if labels == output == STANDARD_STREAM:
        raise UsageError("--labels and -o can't both go to standard output. Name a file for one.")
    if reports and options.algorithm == "stream":
        raise UsageError(
            "a report needs the rows, which --algorithm stream doesn't keep. Write --labels, or "
            "use --algorithm approx."
        )
    files = reports if labels in (None, STANDARD_STREAM) else [Path(str(labels)), *reports]

    with running(reading, matching) as run:
        run.check_outputs([*files, *run.files_for_rows(output, adds_columns=True)])
        write = partial(_write, run, labels=labels, output=output)
        if options.algorithm == "stream":
            lines, closing = streamed(run, matching.keywords, min_samples, write)
        else:
            rows, _ = run.read()
            with naming_places(run.origin.sources):
                result = textdbscan.cluster(**rows, min_samples=min_samples, **matching.keywords)
            report = ClusterReport(result, run.origin)
            with together():
                for path in reports:
                    save_report(report, path)
                write(result.labels.tolist())
            screen = Screen.of_standard_output()
            lines, closing = listing(report, screen), summary.of_clustering(report)
    # Files came first: they should not wait on a pager that reads standard output.
    if STANDARD_STREAM not in (labels, output):
        show(lines)
    matching.notify(*closing)


def _write(run: Run, values: Iterable[int], labels: str | None, output: str | None) -> None:
    if output is not None:
        values = np.fromiter(values, np.int64)
        run.write_rows(output, added={"cluster": values})
    if labels == STANDARD_STREAM:
        show(map(str, values))
    elif labels is not None:
        lines = (f"{label}\n" for label in values)
        with open_output(Path(labels)) as stream:
            while batch := "".join(islice(lines, _LABELS_PER_WRITE)):
                stream.write(batch.encode())
