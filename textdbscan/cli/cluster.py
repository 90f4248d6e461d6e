"""`textdbscan cluster`."""

import shutil
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import textdbscan
from textdbscan.cli import options as shared
from textdbscan.cli.terminal import show, tell, warnings_as_notices
from textdbscan.io.inputs import naming_places, read_inputs, stream_inputs
from textdbscan.io.outputs import check_outputs, open_output

STDOUT = Path("-")
_LABELS_PER_WRITE = 4096

EXAMPLES = """\b
Examples:
  textdbscan cluster corpus.txt
  textdbscan cluster a.txt.gz b.txt.gz --similarity 0.9 --report clusters.json
  textdbscan cluster names.txt --eps 2 --normalize case,accents --labels labels.txt
  cut -f 2 table.tsv | textdbscan cluster - --unit word
  textdbscan cluster points.txt --metric euclidean --eps 0.1 --algorithm stream --labels -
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
    metric: shared.Metric = "levenshtein",
    ngram: shared.Ngram = None,
    unit: shared.Unit = "char",
    normalize: shared.Normalize = None,
    truncate: shared.Truncate = None,
    labels: Labels = None,
    reports: shared.Reports = None,
    encoding: shared.Encoding = None,
    algorithm: shared.Algorithm = "auto",
    rho: shared.Rho = None,
    jobs: shared.Jobs = -1,
    quiet: shared.Quiet = False,
) -> None:
    """Group near-duplicate lines, and list the groups, largest first.

    In the listing, * marks a cluster's representative, and each other text shows its similarity
    to that one (with --eps, its distance). x3 stands for three exact copies.
    """
    from textdbscan.options import check_min_samples, check_options
    from textdbscan.reports import form_of

    reports = reports or []
    label_files = [] if labels is None or labels == STDOUT else [labels]
    options: dict[str, Any] = {
        "similarity": similarity,
        "eps": eps,
        "metric": metric,
        "metric_params": shared.metric_params(metric, ngram),
        "unit": unit,
        "normalize": normalize,
        "truncate": truncate,
        "algorithm": algorithm,
        "rho": rho,
        "n_jobs": jobs,
        "progress": not quiet and sys.stderr.isatty(),
    }
    with shared.checking_arguments():
        check_options(**options)
        check_min_samples(min_samples)
        for path in reports:
            form_of(path)
    if reports and algorithm == "stream":
        raise shared.UsageError(
            "a report needs the rows, which --algorithm stream doesn't keep. Write --labels, or "
            "use --algorithm approx."
        )
    check_outputs([*label_files, *reports], inputs)

    notify = (lambda *_: None) if quiet else tell
    with warnings_as_notices(notify):
        if algorithm == "stream":
            summary = _streamed(inputs, encoding, notify, min_samples, options, labels)
        else:
            summary = _in_memory(inputs, encoding, notify, min_samples, options, labels, reports)
    notify(*summary)


def _in_memory(
    inputs: list[str],
    encoding: str | None,
    notify: Callable[[str], None],
    min_samples: int,
    options: dict[str, Any],
    labels: Path | None,
    reports: list[Path],
) -> list[str]:
    from textdbscan.cli.listing import listing, summary
    from textdbscan.reports import save_report
    from textdbscan.reports.model import Report

    texts, sources = read_inputs(inputs, encoding, notify)
    with naming_places(sources):
        result = textdbscan.cluster(texts, min_samples=min_samples, **options)
    report = Report(result, sources)

    # Files come first: they should not wait on a pager that reads standard output.
    for path in reports:
        save_report(report, path)
    if labels is not None:
        _write_labels(result.labels.tolist(), labels)
    if labels != STDOUT:
        show(listing(report, shutil.get_terminal_size() if sys.stdout.isatty() else None))
    return summary(report)


def _streamed(
    inputs: list[str],
    encoding: str | None,
    notify: Callable[[str], None],
    min_samples: int,
    options: dict[str, Any],
    labels: Path | None,
) -> list[str]:
    from textdbscan.cli.streaming import Tally
    from textdbscan.options import check_options
    from textdbscan.reports.model import Settings

    texts, sources = stream_inputs(inputs, encoding, notify)
    tally, started = Tally(sources), time.perf_counter()
    with naming_places(sources):
        model = textdbscan.cluster_stream(texts, min_samples=min_samples, **options)
        third_pass = tally.counting(model.labels())
        if labels is not None:
            _write_labels(third_pass, labels)
        deque(third_pass, maxlen=0)  # the tally needs the labels that nobody read
    seconds = time.perf_counter() - started
    if labels != STDOUT:
        show(tally.listing())
    settings = Settings.of(check_options(**options), min_samples)
    return tally.summary(model.stats.held or 0, seconds, settings)


def _write_labels(labels: Iterable[int], path: Path) -> None:
    if path == STDOUT:
        show(map(str, labels))
        return
    lines = (f"{label}\n" for label in labels)
    with open_output(path) as stream:
        while batch := "".join(islice(lines, _LABELS_PER_WRITE)):
            stream.write(batch.encode())
