"""Texts, places and figures as people read them, in a terminal or in Markdown."""

import math
import re
from collections import Counter

from textdbscan.reports.origin import Origin
from textdbscan.reports.records import Group, Member, Settings, labelled, spelled
from textdbscan.reports.sweep_model import Example, Row, SweepReport

# Characters that a terminal obeys rather than shows: controls, line separators and bidirectional
# overrides. Also lone surrogates, which it can't be sent. Joiners stay: emoji and Persian use them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text on one line, with control characters escaped as in Python."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def place(row: Member | Row, origin: Origin, folder: str = "") -> str:
    """With the row's id and label, if it has them. `folder` is left out of the name."""
    name = origin.sources[row.input].name
    is_own = row.id is not None and row.id != f"{name}:{row.line}"
    notes = [f" {row.id}" * is_own, f" [{row.truth}]" * (row.truth is not None)]
    return f"{name.removeprefix(folder)}:{row.line}{''.join(notes)}"


def joined(row: Member | Row) -> str:
    return " | ".join(text or "" for text in labelled(row.texts, row.turns))


def closeness(pair: Member | Example, settings: Settings) -> str:
    """By the threshold's own measure."""
    return figure(pair.distance, pair.similarity if settings.eps is None else None)


def figure(distance: float, similarity: float | None) -> str:
    """The similarity if there is one, or else the distance."""
    if similarity is None:
        # Three significant digits, but never at the cost of the whole part.
        return f"{distance:{'.3g' if distance < 100 else '.0f'}}"
    # Rounded down: a row that misses 0.8 must not read as 0.80, nor a near copy as 1.00.
    # The nudge is for floats: 0.57 * 100 falls short of 57.
    return f"{math.floor(similarity * 100 + 1e-7) / 100:.2f}"


def distinct(group: Group) -> list[tuple[Member, int]]:
    """The first member with each text and label, and how many have them."""
    firsts: dict[tuple[int, str], Member] = {}
    kinds = [(member.item, repr(member.truth)) for member in group.members]
    for kind, member in zip(kinds, group.members, strict=True):
        firsts.setdefault(kind, member)
    copies = Counter(kinds)
    return [(member, copies[kind]) for kind, member in firsts.items()]


def sweep_figures(report: SweepReport) -> list[str]:
    """The fields that its steps have, the threshold first."""
    names = (
        "similarity eps min_samples clusters clustered largest precision recall ari removed found"
    )
    return [name for name in names.split() if getattr(report.steps[0], name) is not None]


def sweep_table(report: SweepReport) -> list[list[str]]:
    """A header, then the figures of each step."""
    measure, *names = sweep_figures(report)
    table = [[measure, *(name.replace("_", "-").replace("ari", "ARI") for name in names)]]
    for step in report.steps:
        figures = (getattr(step, name) for name in names)
        cells = (f"{n:.2f}" if isinstance(n, float) else f"{n:,}" for n in figures)
        table.append([str(getattr(step, measure)), *cells])
    return table


def texts_of_pair(pair: Example, report: SweepReport) -> tuple[str, str]:
    """Of a row that holds an item, only the stretch."""
    if pair.start is None:
        return joined(pair.left), joined(pair.right)
    cell = report.results[0].corpus.columns[0][pair.right.row]
    return joined(pair.left), spelled(cell[pair.start : pair.end]) or ""
