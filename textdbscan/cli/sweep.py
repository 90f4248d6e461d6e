"""`textdbscan sweep`."""

from dataclasses import dataclass
from typing import Annotated, Any

import textdbscan
from textdbscan.cli.listing import Screen, sweep_listing
from textdbscan.cli.options import Matching, Reading, Reports, checking_arguments, numbers, option
from textdbscan.cli.run import running
from textdbscan.cli.terminal import show
from textdbscan.io.inputs import naming_places
from textdbscan.io.outputs import together
from textdbscan.reports import form_of, save_report, summary
from textdbscan.reports.sweep_model import SweepReport
from textdbscan.sweeping import check_sweep

# The loosest step sets the price of the search, which climbs steeply below this.
LADDER = (0.95, 0.9, 0.85, 0.8, 0.75, 0.7)

EXAMPLES = """\b
Examples:
  textdbscan sweep corpus.txt --report sweep.html
  textdbscan sweep names.txt --eps 1,2,3 --min-samples 2,5
  textdbscan sweep citations.jsonl --similarity 0.8,0.7,0.6 --truth paper
"""

MinSamples = Annotated[
    Any, numbers("--min-samples", "N,...", "The values to try at each threshold.")
]
Truth = Annotated[
    str | None,
    option("--truth", "COLUMN", "Score each setting against the known groups in this column."),
]


@dataclass(frozen=True, kw_only=True)
class Thresholds(Matching):
    """Matching, with a list where there was one threshold."""

    similarity: Annotated[
        Any,
        numbers(
            "--similarity",
            "S,...",
            f"The least similarities to try.  [default: {','.join(map(str, LADDER))}]",
        ),
    ] = None
    eps: Annotated[Any, numbers("--eps", "D,...", "Instead, the greatest distances to try.")] = None


def sweep(
    *,
    reports: Reports = None,
    truth: Truth = None,
    min_samples: MinSamples = "2",
    reading: Reading,
    matching: Thresholds,
) -> None:
    """Cluster at several thresholds, to choose one, in a single search.

    Each line has a sample pair that matches at its threshold and not at the next tighter one.
    """
    reports, keywords = reports or [], dict[str, Any](matching.keywords)
    if matching.similarity is None and matching.eps is None:
        keywords["similarity"] = LADDER
    with checking_arguments():
        check_sweep(min_samples, **keywords)
        for path in reports:
            form_of(path)

    with running(reading, matching) as run:
        run.check_outputs(reports)
        rows, known = run.read([] if truth is None else [truth])
        with naming_places(run.origin.sources):
            results = textdbscan.sweep(**rows, min_samples=min_samples, **keywords)
        report = SweepReport(results, run.origin, *known)
        with together():
            for path in reports:
                save_report(report, path)
    show(sweep_listing(report, Screen.of_standard_output()))
    matching.notify(*summary.of_sweep(report))
