"""Reports on results that were found from Python."""

import os
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textdbscan.corpus.tables import as_list, describe
from textdbscan.results import Clustering, Deduplication

if TYPE_CHECKING:
    from textdbscan.reports import AnyReport


def write_report(
    result: Clustering | Deduplication | Sequence[Clustering],
    path: str | os.PathLike[str],
    *,
    truth: Iterable[Hashable] | None = None,
) -> None:
    """Write the evidence for what `cluster`, `deduplicate` or `sweep` returned.

    The name ends in .html, .md, .json or .csv. For a sweep, `truth` is each row's known group.
    """
    # Reports are imported on demand, since most programs write none.
    from textdbscan.reports import save_report

    save_report(_report_of(result, truth), Path(path))


def _report_of(result: Any, truth: Iterable[Hashable] | None) -> "AnyReport":
    from textdbscan.reports.model import ClusterReport, report_of
    from textdbscan.reports.origin import Origin
    from textdbscan.reports.sweep_model import ClusterSweep

    if isinstance(result, Clustering | Deduplication):
        if truth is not None:
            raise ValueError("truth is for a sweep; to score one clustering, put it in a list")
        origin = Origin.of(result.corpus)
        if isinstance(result, Clustering):
            return ClusterReport(result, origin)
        return report_of(result, origin, result.keep)

    results = list(result) if isinstance(result, list | tuple) else []
    if not results or not all(isinstance(one, Clustering) for one in results):
        raise TypeError(
            f"result must be what cluster, deduplicate or sweep returned; got {describe(result)}"
        )
    corpus = results[0].corpus
    if any(one.corpus.item_of_row is not corpus.item_of_row for one in results):
        raise ValueError("the results must come from one call of sweep; these are of several runs")
    known = None if truth is None else as_list(truth, "truth")
    if known is not None and len(known) != corpus.rows:
        raise ValueError(f"truth needs one entry for each of {corpus.rows} rows; got {len(known)}")
    return ClusterSweep(results, Origin.of(corpus), known)
