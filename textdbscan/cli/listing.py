"""The listings: clusters, and the steps of a sweep, as text to read."""

import os
import shutil
import sys
from collections.abc import Iterator
from typing import NamedTuple, Self

from rich.cells import cell_len, set_cell_size

from textdbscan.reports.edits import Piece, marked
from textdbscan.reports.model import ClusterReport
from textdbscan.reports.origin import Origin
from textdbscan.reports.records import Group
from textdbscan.reports.sweep_model import SweepReport
from textdbscan.reports.wording import (
    closeness,
    count,
    distinct,
    joined,
    place,
    printable,
    sweep_table,
    texts_of_pair,
)

# A terminal gets a taste of the result: this many screens, and this many texts of each cluster.
_SCREENS = 2
_TEXTS_PER_CLUSTER = 8
_MIN_WIDTH = 40
_ROOM_FOR_A_PAIR = 100  # with less beside a sweep's figures, its pair goes below them
_CONTEXT = 12  # characters that stay on each side of an edit in a line that is too wide

# Struck through and underlined too, for those who can't tell red from green, and to show spaces.
_STYLES = {"removed": "\x1b[31;9m{}\x1b[0m", "added": "\x1b[32;4m{}\x1b[0m"}


class Screen(NamedTuple):
    columns: int
    lines: int
    color: bool = False

    @classmethod
    def of_standard_output(cls) -> Self | None:
        """None for a pipe or a file."""
        if not sys.stdout.isatty():
            return None
        columns, lines = shutil.get_terminal_size()
        color = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return cls(max(columns, _MIN_WIDTH), lines, color)


def listing(report: ClusterReport, screen: Screen | None = None) -> Iterator[str]:
    """The clusters, largest first: all of them, or what suits a screen."""
    shown, folder = 0, _common_folder(report.origin) if screen else ""
    for number, group in enumerate(report.groups()):
        if number:
            yield ""
        if screen and number and shown >= _SCREENS * screen.lines:
            rest = count(report.summary.clusters - number, "more cluster")
            yield f"... and {rest}. To see all, pipe this to less or redirect it."
            return
        lines = list(_group_lines(report, group, screen, folder))
        yield from lines
        shown += len(lines) + 1


def _common_folder(origin: Origin) -> str:
    first, *others = (source.name for source in origin.sources)
    folders = [first[:end] for end, sign in enumerate(first, 1) if sign == "/"]
    common = (one for one in reversed(folders) if all(name.startswith(one) for name in others))
    return "" if first.startswith("hf:") else next(common, "")


def _group_lines(
    report: ClusterReport, group: Group, screen: Screen | None, folder: str
) -> Iterator[str]:
    """A heading, then a line for each distinct text: place, closeness, copies, text."""
    shown, settings = distinct(group)[: _TEXTS_PER_CLUSTER if screen else None], report.settings
    places = [printable(place(member, report.origin, folder)) for member, _ in shown]
    if screen:  # the text matters more than the start of a long name
        most = screen.columns // 3
        places = [name if len(name) <= most else f"...{name[3 - most :]}" for name in places]
    figures = ["*", *(closeness(member, settings) for member, _ in shown[1:])]
    width, digits = max(map(len, places)), max(4, *map(len, figures))
    yield f"Cluster {group.label}: {count(group.size, report.noun)}"
    for (member, copies), where, figure in zip(shown, places, figures, strict=True):
        times = f"x{copies}" if copies > 1 else ""
        pieces = [Piece("same", joined(member))]
        if screen and screen.color:
            pieces = marked(joined(group.members[0]), joined(member), report.result.options)
        yield _line(f"  {where:<{width}}  {figure:>{digits}} {times:>4}  ", pieces, screen)
    if hidden := group.size - sum(copies for _, copies in shown):
        yield f"  ... and {count(hidden, f'more {report.noun}')}"


def sweep_listing(report: SweepReport, screen: Screen | None = None) -> Iterator[str]:
    """A header, then a line for each step: its figures, and a pair that first matches there."""
    table = sweep_table(report)
    is_wide = screen is not None and len("  ".join(table[0])) + _CONTEXT > screen.columns
    if is_wide and len({step.min_samples for step in report.steps}) == 1 and not report.references:
        table = [[threshold, *figures] for threshold, _, *figures in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    header, *lines = ("  ".join(map(str.rjust, cells, widths)) for cells in table)
    is_narrow = screen is not None and screen.columns - len(header) < _ROOM_FOR_A_PAIR
    yield header if is_narrow else _line(header, [Piece("same", "  first matches")], screen)
    for line, step in zip(lines, report.steps, strict=True):
        if not step.examples:
            yield line
            continue
        left, right = texts_of_pair(step.examples[0], report)
        pieces = [Piece("same", f"{left}  ~  {right}")]
        if screen and screen.color:
            pieces = marked(left, right, report.results[0].options)
        if not is_narrow:
            yield _line(f"{line}  ", pieces, screen)
            continue
        yield line
        for own in (
            [pieces] if screen and screen.color else ([Piece("same", t)] for t in (left, right))
        ):
            yield _line("    ", own, screen)


def _line(figures: str, pieces: list[Piece], screen: Screen | None) -> str:
    """On a screen, the figures stay whole and the text gets the room that is left."""
    if screen is None:
        return figures + printable(pieces[0].text)  # only a screen gets edits marked
    pieces = [Piece(kind, printable(text)) for kind, text in pieces]
    pieces = _fitted(pieces, max(screen.columns - cell_len(figures), _CONTEXT))
    return figures + "".join(_STYLES.get(kind, "{}").format(text) for kind, text in pieces)


def _fitted(pieces: list[Piece], room: int) -> list[Piece]:
    """Equal stretches give way first, so that the edits stay in view."""
    if len(pieces) > 1 and _width(pieces) > room:
        pieces = [_shortened(piece, number == 0) for number, piece in enumerate(pieces)]
    if _width(pieces) <= room:
        return pieces
    fitted, room = [], room - len("...")
    for kind, text in pieces:
        if room > 0:
            fitted.append(Piece(kind, set_cell_size(text, min(room, cell_len(text)))))
        room -= cell_len(text)
    return [*fitted, Piece("same", "...")]


def _shortened(piece: Piece, first: bool) -> Piece:
    kind, text = piece
    short = f"{'' if first else text[:_CONTEXT]}...{text[-_CONTEXT:]}"
    return Piece(kind, short) if kind == "same" and len(short) < len(text) else piece


def _width(pieces: list[Piece]) -> int:
    return sum(cell_len(piece.text) for piece in pieces)
