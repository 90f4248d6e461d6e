"""`textdbscan cluster`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import textdbscan
from textdbscan.cli import options as shared
from textdbscan.cli.terminal import show, tell
from textdbscan.io.inputs import read_inputs
from textdbscan.io.outputs import check_outputs, open_output

STDOUT = Path("-")

EXAMPLES = """\b
Examples:
  textdbscan cluster corpus.txt
  textdbscan cluster a.txt.gz b.txt.gz --similarity 0.9 --report clusters.json
  textdbscan cluster names.txt --eps 2 --normalize case,accents --labels labels.txt
  cut -f 2 table.tsv | textdbscan cluster - --unit word
"""

Labels = Annotated[
    Path | None,
    Option(
        "--labels",
        metavar="FILE",
        help="Write each row's cluster, one a line; -1 is noise. With -, they replace the listing.",
    ),
]


def cluster(
    inputs: shared.Inputs,
    *,
    similarity: shared.Similarity = None,
    eps: shared.Eps = None,
    min_samples: shared.MinSamples = 2,
    unit: shared.Unit = "char",
    normalize: shared.Normalize = None,
    truncate: shared.Truncate = None,
    labels: Labels = None,
    reports: shared.Reports = None,
    encoding: shared.Encoding = None,
    algorithm: shared.Algorithm = "auto",
    jobs: shared.Jobs = -1,
    quiet: shared.Quiet = False,
) -> None:
    """Group near-duplicate lines, and list the groups, largest first.

    In the listing, * marks a cluster's representative, and each other text shows its similarity
    to that one (with --eps, its distance). x3 stands for three exact copies.
    """
    from textdbscan.cli.listing import listing, summary
    from textdbscan.options import check_min_samples, check_options
    from textdbscan.reports import form_of, save_report
    from textdbscan.reports.model import Report

    reports = reports or []
    label_files = [] if labels is None or labels == STDOUT else [labels]
    options: dict[str, Any] = {
        "similarity": similarity,
        "eps": eps,
        "unit": unit,
        "normalize": normalize,
        "truncate": truncate,
        "algorithm": algorithm,
        "n_jobs": jobs,
        "progress": not quiet and sys.stderr.isatty(),
    }
    with shared.checking_arguments():
        check_options(**options)
        check_min_samples(min_samples)
        for path in reports:
            form_of(path)
    check_outputs([*label_files, *reports], inputs)

    notify = (lambda *_: None) if quiet else tell
    texts, sources = read_inputs(inputs, encoding, notify)
    result = textdbscan.cluster(texts, min_samples=min_samples, **options)
    report = Report(result, sources)

    # Files come first: they should not wait on a pager that reads standard output.
    for path in label_files:
        with open_output(path) as stream:
            stream.write("".join(f"{label}\n" for label in result.labels.tolist()).encode())
    for path in reports:
        save_report(report, path)
    if labels == STDOUT:
        show(map(str, result.labels.tolist()))
    else:
        show(listing(report, shutil.get_terminal_size() if sys.stdout.isatty() else None))
    notify(*summary(report))
