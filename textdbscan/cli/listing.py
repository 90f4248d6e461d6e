"""A report as text to read: the listing of clusters, and the summary."""

import os
from collections import Counter
from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from textdbscan.cli.terminal import printable
from textdbscan.reports.model import Group, Member, Report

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
            rest = _count(report.summary.clusters - number, "more cluster")
            yield f"... and {rest}. To see all, pipe this to less or redirect it."
            return
        lines = list(_group_lines(report, group, limit=_TEXTS_PER_CLUSTER))
        yield from (_cut(line, max(screen.columns, _MIN_WIDTH)) for line in lines)
        shown += len(lines) + 1


def summary(report: Report) -> list[str]:
    """What was read, what was found, and how."""
    counts, settings, run = report.summary, report.settings, report.run
    inputs = report.inputs
    origin = inputs[0].name if len(inputs) == 1 else _count(len(inputs), "input")
    read = f"{_count(counts.rows, 'row')} from {origin}: {counts.distinct:,} distinct"
    if counts.blank:
        read += f", {counts.blank:,} blank"

    found = "No clusters"
    if counts.clusters:
        found = (
            f"{_count(counts.clusters, 'cluster')} with {_count(counts.clustered, 'row')} "
            f"({counts.clustered / counts.rows:.1%}); the largest has {counts.largest:,}"
        )

    threshold = (
        f"similarity {settings.similarity}" if settings.eps is None else f"eps {settings.eps}"
    )
    how = [f"{settings.metric} {threshold} by {settings.unit}"]
    how.append(f"min-samples {settings.min_samples}")
    if settings.normalize:
        how.append(f"normalize {'+'.join(settings.normalize)}")
    if settings.truncate is not None:
        how.append(f"truncate {settings.truncate}")
    quality = "Exact" if run.exact else "Approximate"
    return [f"{read}.", f"{found}.", f"{quality}, in {run.seconds:.2f} s: {', '.join(how)}."]


def _group_lines(report: Report, group: Group, limit: int | None = None) -> Iterator[str]:
    """A heading, then a line for each distinct text: place, closeness, copies, text."""
    copies = Counter(m.row if m.copy_of is None else m.copy_of for m in group.members)
    members = [member for member in group.members if member.copy_of is None][:limit]
    places = [printable(f"{report.inputs[m.input].name}:{m.line}") for m in members]
    width = max(map(len, places))
    yield f"Cluster {group.label}: {_count(group.size, 'row')}"
    for member, place in zip(members, places, strict=True):
        closeness = "*" if member.row == group.representative else _closeness(report, member)
        times = f"x{copies[member.row]}" if copies[member.row] > 1 else ""
        text = printable(" | ".join(member.texts))
        yield f"  {place:<{width}}  {closeness:>4} {times:>4}  {text}"
    if hidden := group.size - sum(copies[member.row] for member in members):
        yield f"  ... and {_count(hidden, 'more row')}"


def _closeness(report: Report, member: Member) -> str:
    if report.result.eps is not None:
        return str(member.distance)
    return f"{min(member.similarity, 0.99):.2f}"  # 1.00 would claim an exact copy


def _cut(line: str, width: int) -> str:
    return line if cell_len(line) <= width else set_cell_size(line, width - 3) + "..."


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
