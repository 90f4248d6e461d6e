"""The listing: clusters as text to read."""

import os
from collections import Counter
from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from textdbscan.cli.summary import count
from textdbscan.cli.terminal import printable
from textdbscan.reports.model import ClusterReport, Group, Member

# A terminal gets a taste of the result: this many screens, and this many texts of each cluster.
_SCREENS = 2
_TEXTS_PER_CLUSTER = 8
_MIN_WIDTH = 40


def listing(report: ClusterReport, screen: os.terminal_size | None = None) -> Iterator[str]:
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


def _group_lines(report: ClusterReport, group: Group, limit: int | None = None) -> Iterator[str]:
    """A heading, then a line for each distinct text: place, closeness, copies, text."""
    copies = Counter(m.row if m.copy_of is None else m.copy_of for m in group.members)
    members = [member for member in group.members if member.copy_of is None][:limit]
    places = [printable(f"{report.origin.sources[m.input].name}:{m.line}") for m in members]
    figures = ["*" if m.row == group.representative else _closeness(report, m) for m in members]
    width, digits = max(map(len, places)), max(4, *map(len, figures))
    yield f"Cluster {group.label}: {count(group.size, 'row')}"
    for member, place, figure in zip(members, places, figures, strict=True):
        times = f"x{copies[member.row]}" if copies[member.row] > 1 else ""
        text = printable(" | ".join(text or "" for text in member.texts))
        yield f"  {place:<{width}}  {figure:>{digits}} {times:>4}  {text}"
    if hidden := group.size - sum(copies[member.row] for member in members):
        yield f"  ... and {count(hidden, 'more row')}"


def _closeness(report: ClusterReport, member: Member) -> str:
    if report.result.eps is None and member.similarity is not None:
        # Only a perfect score may read as one.
        return f"{min(member.similarity, 0.99):.2f}" if member.distance else "1.00"
    # Three significant digits, but never at the cost of the whole part.
    return f"{member.distance:{'.3g' if member.distance < 100 else '.0f'}}"


def _cut(line: str, width: int) -> str:
    return line if cell_len(line) <= width else set_cell_size(line, width - 3) + "..."
