"""`textdbscan sweep`."""

from typing import Any

import textdbscan
from textdbscan.cli.arguments import LADDER, Arguments, checking_arguments
from textdbscan.cli.files import open_files
from textdbscan.cli.listing import Screen, sweep_listing
from textdbscan.cli.terminal import show
from textdbscan.io.write.files import together
from textdbscan.reports import save_report, summary
from textdbscan.reports.sweep_model import ClusterSweep, LeakSweep, SweepReport
from textdbscan.sweeping import check_sweep, sweep_against

EXAMPLES = """\b
Examples:
  textdbscan sweep corpus.txt --report sweep.html
  textdbscan sweep names.txt --eps 1,2,3 --min-samples 2,5
  textdbscan sweep citations.jsonl --similarity 0.8,0.7,0.6 --truth paper
  textdbscan sweep shards/ --against gsm8k.jsonl#question --inside --unit word
"""


def sweep(args: Arguments) -> None:
    """Try several thresholds, to choose one, in a single search.

    Each line has the rows that dedup would remove, the clusters or the rows of the reference that
    are found, and a sample pair that matches there and not at the next tighter threshold.
    """
    keywords: dict[str, Any] = args.keywords | {"min_samples": args.min_samples}
    if args.similarity is None and args.eps is None:
        keywords["similarity"] = LADDER
    with checking_arguments():
        for options, _ in check_sweep(**keywords):
            args.options(similarity=options.similarity, eps=options.eps)
    if args.against:
        del keywords["min_samples"]

    with open_files(args, removing=bool(args.against)) as files:
        files.check_outputs(args.reports)
        rows, _ = files.read()
        report: SweepReport
        with files.naming_places():
            if args.against:
                report = LeakSweep(
                    sweep_against(**rows, **args.searching, **keywords), files.origin
                )
            else:
                results = textdbscan.sweep(**rows, **keywords)
                report = ClusterSweep(results, files.origin, files.origin.inputs.truth)
        files.check_items(report.results[0])
        with together():
            for path in args.reports:
                save_report(report, path)
    show(sweep_listing(report, Screen.of_standard_output()))
    args.notify(*summary.of_sweep(report))
