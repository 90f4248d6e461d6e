"""The few lines that end a run, or open a report: what was read, what was found, and how."""

from textdbscan.reports.model import ClusterReport, DedupReport, Run, Settings
from textdbscan.reports.origin import Origin, Side
from textdbscan.reports.sweep_model import Step, SweepReport
from textdbscan.reports.wording import count
from textdbscan.results import Pairs, Stats


def of_clustering(report: ClusterReport) -> list[str]:
    counts, stats = report.summary, report.result.stats
    return [
        *_read(report.origin, stats),
        found(counts.clusters, counts.clustered, counts.largest, counts.rows),
        method(stats.exact, stats.seconds, report.settings),
        *recall(stats),
    ]


def of_deduplication(report: DedupReport, checking: bool = False) -> list[str]:
    counts, stats, rule = report.summary, report.result.stats, report.rule
    outcome = "Nothing to remove."
    if counts.removed:
        outcome = (
            f"{'Would remove' if checking else 'Removed'} {count(counts.removed, 'row')} "
            f"({counts.removed / counts.rows:.1%}): {counts.identical:,} identical, "
            f"{counts.removed - counts.identical:,} near. That leaves {counts.kept:,}."
        )
    how = [f"keep {rule.keep}"] if rule.keep else []
    how += ["transitive"] if rule.transitive else []
    return [
        *_read(report.origin, stats),
        outcome,
        method(stats.exact, stats.seconds, report.settings, *how),
        *recall(stats),
    ]


def of_sweep(report: SweepReport) -> list[str]:
    stats, settings = report.results[0].stats, report.settings
    outcome = f"{count(len(report.steps), 'setting')}, from one search at the loosest."
    if report.truth is not None:
        best = max(report.steps, key=lambda step: step.ari or 0)
        outcome += (
            f" The best ARI is {best.ari:.2f}, at {_threshold(best)}, "
            f"min-samples {best.min_samples}."
        )
    how = method(stats.exact, stats.seconds, settings)
    return [*_read(report.origin, stats), outcome, how, *recall(stats)]


def of_pairs(pairs: Pairs, origin: Origin) -> list[str]:
    return [
        *_read(origin, pairs.stats),
        f"{count(len(pairs.left), 'pair')}.",
        method(pairs.stats.exact, pairs.stats.seconds, Settings.of(pairs.options)),
        *recall(pairs.stats),
    ]


def _read(origin: Origin, stats: Stats) -> list[str]:
    blank = f", {stats.blank:,} blank" if stats.blank else ""
    lines = [f"{described(origin.inputs)}: {stats.distinct:,} distinct{blank}."]
    if origin.reference:
        lines.append(f"Against {described(origin.reference)}.")
    return lines


def described(side: Side) -> str:
    sources = side.sources
    name = sources[0].name if len(sources) == 1 else count(len(sources), "input")
    splits = dict.fromkeys(source.split for source in sources if source.split)
    parts = [f"{count(side.rows, 'row')} from {name}"]
    for noun, names in ("split", splits), ("column", side.columns):
        if names:
            parts.append(f"{noun}{'s' if len(names) > 1 else ''} {' and '.join(names)}")
    return ", ".join(parts)


def found(clusters: int, clustered: int, largest: int, rows: int) -> str:
    if not clusters:
        return "No clusters."
    return (
        f"{count(clusters, 'cluster')} with {count(clustered, 'row')} "
        f"({clustered / rows:.1%}); the largest has {largest:,}."
    )


def method(exact: bool, seconds: float, settings: Settings, *more: str) -> str:
    unit = "" if settings.metric == "euclidean" else f" by {settings.unit}"
    extras = {
        "min-samples": settings.min_samples,
        "ngram": settings.ngram,
        "normalize": "+".join(settings.normalize),
        "truncate": settings.truncate,
        "rho": settings.rho,
    }
    how = [f"{settings.metric} {_threshold(settings)}{unit}"]
    how += [f"{name} {value}" for name, value in extras.items() if value]
    return f"{'Exact' if exact else 'Approximate'}, in {seconds:.2f} s: {', '.join([*how, *more])}."


def recall(run: Stats | Run) -> list[str]:
    """A line, if the search measured its recall."""
    if run.recall is None or run.recall_interval is None:
        return []
    if run.recall_interval == (0, 1):
        return ["Recall unknown: an exact search of a sample met no near match."]
    # Rounded down: a search that missed a pair must not read as 100%.
    share, low, high = (f"{int(x * 1000) / 1000:.1%}" for x in (run.recall, *run.recall_interval))
    return [f"Recall: found about {share} of the matching pairs (95% interval {low} to {high})."]


def _threshold(setting: Settings | Step) -> str:
    return f"similarity {setting.similarity}" if setting.eps is None else f"eps {setting.eps}"
