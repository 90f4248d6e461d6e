"""Texts, places and figures as people read them, in a terminal or in Markdown."""

import math
import re
from collections import Counter

from textdbscan.reports.model import Group, Member, Settings
from textdbscan.reports.origin import Origin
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


def place(row: Member | Row, origin: Origin) -> str:
    return f"{origin.sources[row.input].name}:{row.line}"


def joined(row: Member | Row) -> str:
    return " | ".join(text or "" for text in row.texts)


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
    """The first member with each text, and how many have it."""
    copies = Counter(member.copy_of for member in group.members)
    # A reference's row may have the number of an input's row, but never has copies here.
    firsts = {member.row: member for member in group.members if member.copy_of is None}
    return [
        (member, 1 + (copies[member.row] if firsts[member.row] is member else 0))
        for member in group.members
        if member.copy_of is None
    ]


def sweep_table(report: SweepReport) -> list[list[str]]:
    """A header, then the figures of each step."""
    measure = "similarity" if report.settings.eps is None else "eps"
    header = [measure, "min-samples", "clusters", "clustered", "largest"]
    table = [header if report.truth is None else [*header, "precision", "recall", "ARI"]]
    for step in report.steps:
        counts = step.min_samples, step.clusters, step.clustered, step.largest
        scores = [f"{s:.2f}" for s in (step.precision, step.recall, step.ari) if s is not None]
        table.append([str(getattr(step, measure)), *(f"{n:,}" for n in counts), *scores])
    return table
