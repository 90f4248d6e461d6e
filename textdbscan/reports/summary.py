"""The few lines that end a run, or open a report: what was read, what was found, and how."""

from collections.abc import Sequence

import numpy as np

from textdbscan.reports.hints import hints
from textdbscan.reports.model import ClusterReport, DedupReport, conflicts
from textdbscan.reports.origin import Origin, SideOrigin
from textdbscan.reports.records import DedupSummary, Run, Settings
from textdbscan.reports.references import Reference, references
from textdbscan.reports.sweep_model import Step, SweepReport
from textdbscan.reports.wording import count
from textdbscan.results import Pairs, Split, Stats

_MOST_REFERENCES = 30  # lines, so that the rest of a summary stays on the screen


def of_clustering(report: ClusterReport) -> list[str]:
    counts, stats = report.summary, report.result.stats
    return [
        *_read(report.origin, stats),
        found(counts.clusters, counts.clustered, counts.largest, counts.rows, report.noun),
        *_conflicts(counts.conflicts, "cluster", "with several labels"),
        method(stats.exact, stats.seconds, report.settings),
        *recall(stats),
        *report.hints,
    ]


def of_deduplication(report: DedupReport, checking: bool = False) -> list[str]:
    counts, stats, rule = report.summary, report.result.stats, report.rule
    outcome = "Nothing to remove."
    if counts.passages_cut:
        outcome = (
            f"{'Would cut' if checking else 'Cut'} {count(counts.passages_cut, report.noun)}, with "
            f"{count(counts.characters_cut or 0, 'character')} ({cut_share(counts):.1%}). "
            f"That changes {count(counts.changed or 0, 'row')}, and empties and removes "
            f"{counts.removed:,}."
        )
    elif counts.removed:
        left = counts.kept - len(report.origin.inputs.dropped)
        outcome = (
            f"{'Would remove' if checking else 'Removed'} {count(counts.removed, 'row')} "
            f"({counts.removed / counts.rows:.1%}): {counts.identical:,} identical, "
            f"{counts.removed - counts.identical:,} near. That leaves {left:,}."
        )
        if rule.within:
            leaks = int(report.result.in_reference.sum())
            outcome += f" {leaks:,} for the reference, {counts.removed - leaks:,} for a kept row."
        # "Identical" is to the row that stays. Copies of a near match are near matches too.
        copies = stats.rows - stats.blank - stats.distinct
        if copies > counts.identical and report.origin.reference is None:
            are = "is an exact copy" if copies == 1 else "are exact copies"
            outcome += f" Of those that go, {copies:,} {are} of another row."
    how = [f"keep {rule.keep}"] if rule.keep else []
    how += [name for name in ("transitive", "within") if getattr(rule, name)]
    return [
        *_read(report.origin, stats, report.references, report.settings.inside),
        outcome,
        *_conflicts(counts.conflicts, "removed row", "with another label than the row that stays"),
        method(stats.exact, stats.seconds, report.settings, *how),
        *recall(stats),
        *report.hints,
    ]


def cut_share(counts: DedupSummary) -> float:
    return (counts.characters_cut or 0) / (counts.characters or 1)


def of_sweep(report: SweepReport) -> list[str]:
    stats, settings = report.results[0].stats, report.settings
    outcome = f"{count(len(report.steps), 'setting')}, from one search at the loosest."
    outcome += f" {report.verdict}".rstrip()
    if best := report.best:
        outcome += (
            f" The best ARI is {best.ari:.2f}, at {_threshold(best)}, "
            f"min-samples {best.min_samples}."
        )
    how = method(stats.exact, stats.seconds, settings)
    return [
        *_read(report.origin, stats, report.references, settings.inside),
        outcome,
        how,
        *recall(stats),
    ]


def of_pairs(pairs: Pairs, origin: Origin) -> list[str]:
    right = pairs.right + (pairs.stats.rows if origin.reference else 0)
    return [
        *_read(
            origin, pairs.stats, references(origin, pairs.corpus, pairs.right), pairs.options.inside
        ),
        f"{count(len(pairs.left), 'pair')}.",
        *_conflicts(conflicts(origin, pairs.left, right), "pair", "with different labels"),
        method(pairs.stats.exact, pairs.stats.seconds, Settings.of(pairs.options)),
        *recall(pairs.stats),
        *hints(pairs, pairs.left, right),
    ]


def of_split(parts: Split, origin: Origin) -> list[str]:
    stats, dropped = parts.stats, origin.inputs.dropped
    written = {name: np.isin(rows, dropped, invert=True).sum() for name, rows in parts.items()}
    total = sum(written.values()) or 1
    sizes = (f"{name} {rows:,} ({rows / total:.1%})" for name, rows in written.items())
    return [
        *_read(origin, stats),
        f"No two rows of different parts match: {', '.join(sizes)}.",
        f"The largest group that stays together has {count(parts.largest, 'row')}.",
        method(stats.exact, stats.seconds, Settings.of(parts.options)),
    ]


def _conflicts(number: int | None, noun: str, what: str) -> list[str]:
    return [] if number is None else [f"Conflicts: {count(number, noun)} {what}."]


def _read(
    origin: Origin, stats: Stats, files: Sequence[Reference] = (), inside: bool | None = None
) -> list[str]:
    counts = [f"{count(stats.rows, 'passage')} to compare"] if origin.passages else []
    counts += [] if inside else [f"{stats.distinct:,} distinct"]  # streamed rows aren't compared
    counts += [f"{stats.blank:,} blank"] if stats.blank else []
    lines = [f"{described(origin.inputs)}{': ' * bool(counts)}{', '.join(counts)}."]
    if not origin.reference:
        return lines
    total = Reference("", *map(sum, zip(*(file[1:] for file in files), strict=True)))
    left_out = _left_out(total)
    lines.append(
        f"Against {described(origin.reference)}{': ' * bool(left_out)}{', '.join(left_out)}."
    )
    shown = sorted(files, key=lambda file: -file.found) if files[_MOST_REFERENCES:] else files
    for file in shown[:_MOST_REFERENCES]:
        found = f"{file.found:,} of {count(file.rows, 'row')} found ({file.share})"
        lines.append(f"{file.name}: {', '.join([found, *_left_out(file)])}.")
    if more := len(files[_MOST_REFERENCES:]):
        lines.append(f"A report has the figures of {count(more, 'more file')}.")
    return lines


def _left_out(file: Reference) -> list[str]:
    counts = {"blank": file.blank, "too short": file.too_short}
    return [f"{number:,} {name}" for name, number in counts.items() if number]


def described(side: SideOrigin) -> str:
    sources = side.sources
    name = sources[0].name if len(sources) == 1 else count(len(sources), "input")
    splits = dict.fromkeys(source.split for source in sources if source.split)
    parts = [f"{count(side.rows, 'row')} from {name}"]
    for noun, names in ("split", splits), ("column", side.named or side.columns):
        if names:
            parts.append(f"{noun}{'s' if len(names) > 1 else ''} {' and '.join(names)}")
    return ", ".join(parts)


def found(clusters: int, clustered: int, largest: int, rows: int, noun: str = "row") -> str:
    if not clusters:
        return "No clusters."
    return (
        f"{count(clusters, 'cluster')} with {count(clustered, noun)} "
        f"({clustered / rows:.1%}); the largest has {largest:,}."
    )


def method(exact: bool, seconds: float, settings: Settings, *more: str) -> str:
    unit = f" by {settings.unit}" * settings.has_units
    extras = {
        "embed": settings.embed,
        "min-samples": settings.min_samples,
        "ngram": settings.ngram,
        "normalize": "+".join(settings.normalize),
        "truncate": settings.truncate,
        "rho": settings.rho,
        "window": settings.window,
        "min-length": settings.min_length,
        "passages": settings.passages,
        "role": "+".join(settings.role or ()),
        "by": " and ".join(settings.by or ()),
        "same": settings.same,
        "ignore": " and ".join(settings.ignore or ()),
    }
    how = [f"{settings.metric} {_threshold(settings)}{unit}", *["inside"] * bool(settings.inside)]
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
