"""A report as text to read: the listing of clusters, and the summary."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence

from rich.cells import cell_len, set_cell_size

from textdbscan.cli.terminal import printable
from textdbscan.io.inputs import Source
from textdbscan.reports.model import Group, Member, Report, Settings

# A terminal gets a taste of the result: this many screens, and this many texts of each cluster.
_SCREENS = 2
_TEXTS_PER_CLUSTER = 8
_MIN_WIDTH = 40


def listing(report: Report, screen: os.terminal_size | None = None) -> Iterator[str]:
    """The clusters, largest first: all of them, or what suits a screen."""
    shown = 0
    for number, group in enumerate(report.groups()):
        if number:
            yield ""
        if screen is None:
            yield from _group_lines(report, group)
            continue
        if number and shown >= _SCREENS * screen.lines:
            rest = count(report.summary.clusters - number, "more cluster")
            yield f"... and {rest}. To see all, pipe this to less or redirect it."
            return
        lines = list(_group_lines(report, group, limit=_TEXTS_PER_CLUSTER))
        yield from (_cut(line, max(screen.columns, _MIN_WIDTH)) for line in lines)
        shown += len(lines) + 1


def summary(report: Report) -> list[str]:
    """What was read, what was found, and how."""
    counts, run = report.summary, report.run
    blank = f", {counts.blank:,} blank" if counts.blank else ""
    return [
        f"{origin(report.inputs)}: {counts.distinct:,} distinct{blank}.",
        found(counts.clusters, counts.clustered, counts.largest, counts.rows),
        method(run.exact, run.seconds, report.settings),
    ]


def origin(inputs: Sequence[Source]) -> str:
    name = inputs[0].name if len(inputs) == 1 else count(len(inputs), "input")
    return f"{count(sum(source.rows for source in inputs), 'row')} from {name}"


def found(clusters: int, clustered: int, largest: int, rows: int) -> str:
    if not clusters:
        return "No clusters."
    return (
        f"{count(clusters, 'cluster')} with {count(clustered, 'row')} "
        f"({clustered / rows:.1%}); the largest has {largest:,}."
    )


def method(exact: bool, seconds: float, settings: Settings) -> str:
    threshold = (
        f"similarity {settings.similarity}" if settings.eps is None else f"eps {settings.eps}"
    )
    unit = "" if settings.metric == "euclidean" else f" by {settings.unit}"
    extras = {
        "min-samples": settings.min_samples,
        "ngram": settings.ngram,
        "normalize": "+".join(settings.normalize),
        "truncate": settings.truncate,
        "rho": settings.rho,
    }
    how = [f"{settings.metric} {threshold}{unit}"]
    how += [f"{name} {value}" for name, value in extras.items() if value]
    return f"{'Exact' if exact else 'Approximate'}, in {seconds:.2f} s: {', '.join(how)}."


def _group_lines(report: Report, group: Group, limit: int | None = None) -> Iterator[str]:
    """A heading, then a line for each distinct text: place, closeness, copies, text."""
    copies = Counter(m.row if m.copy_of is None else m.copy_of for m in group.members)
    members = [member for member in group.members if member.copy_of is None][:limit]
    places = [printable(f"{report.inputs[m.input].name}:{m.line}") for m in members]
    figures = ["*" if m.row == group.representative else _closeness(report, m) for m in members]
    width, digits = max(map(len, places)), max(4, *map(len, figures))
    yield f"Cluster {group.label}: {count(group.size, 'row')}"
    for member, place, figure in zip(members, places, figures, strict=True):
        times = f"x{copies[member.row]}" if copies[member.row] > 1 else ""
        text = printable(" | ".join(member.texts))
        yield f"  {place:<{width}}  {figure:>{digits}} {times:>4}  {text}"
    if hidden := group.size - sum(copies[member.row] for member in members):
        yield f"  ... and {count(hidden, 'more row')}"


def _closeness(report: Report, member: Member) -> str:
    if report.result.eps is None and member.similarity is not None:
        # Only a perfect score may read as one.
        return f"{min(member.similarity, 0.99):.2f}" if member.distance else "1.00"
    # Three significant digits, but never at the cost of the whole part.
    return f"{member.distance:{'.3g' if member.distance < 100 else '.0f'}}"


def _cut(line: str, width: int) -> str:
    return line if cell_len(line) <= width else set_cell_size(line, width - 3) + "..."


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
