"""The Markdown report: the largest groups, to read or to paste into a review."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from textdbscan.reports import summary
from textdbscan.reports.model import ClusterReport, DedupReport, Group, Member
from textdbscan.reports.sweep_model import Row, SweepReport
from textdbscan.reports.wording import (
    closeness,
    count,
    distinct,
    joined,
    place,
    printable,
    sweep_table,
)

# What a person will scroll through, and a code host will still render.
_GROUPS = 100
_TEXTS_PER_GROUP = 10
_CHARACTERS = 500

_COMPLETE = "A .json or .csv report has every row."
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
# What means something within a line, also as mathematics or a bare link. No text starts a line.
_MARKUP = re.compile(r"[\\`*_\[\]|~$@]|:(?=//)|(?<=www)\.", re.IGNORECASE)


def render_markdown(report: ClusterReport | DedupReport | SweepReport) -> Iterator[str]:
    if isinstance(report, SweepReport):
        title, facts, body = "Sweep", summary.of_sweep(report), _steps(report)
    elif isinstance(report, DedupReport):
        title, facts, body = "Duplicates", summary.of_deduplication(report), _groups(report)
    else:
        title, facts, body = "Clusters", summary.of_clustering(report), _groups(report)
    yield f"# {title}\n\n"
    yield from (f"- {_escaped(fact)}\n" for fact in facts)
    yield from (f"\n{block}\n" for block in body)


def _groups(report: ClusterReport | DedupReport) -> Iterator[str]:
    counts, groups = report.summary, list(islice(report.groups(), _GROUPS))
    if isinstance(report, DedupReport):
        noun, hidden = "removed row", report.summary.removed + len(groups)
    else:
        noun, hidden = "clustered row", report.summary.clustered
    if hidden := hidden - sum(group.size for group in groups):
        yield (
            f"These are the {len(groups)} largest groups, which leaves out "
            f"{count(hidden, noun)}. {_COMPLETE}"
        )
    if not groups:
        yield f"No duplicates were found in {count(counts.rows, 'row')}."
    for group in groups:
        yield from _group(report, group)


def _group(report: ClusterReport | DedupReport, group: Group) -> Iterator[str]:
    if isinstance(report, DedupReport):
        leader = "reference" if report.origin.reference else "kept"
        yield f"## Group {group.label}: {count(group.size - 1, 'row')} removed"
    else:
        leader = "representative"
        yield f"## Cluster {group.label}: {count(group.size, 'row')}"
    settings, shown = report.settings, distinct(group)[:_TEXTS_PER_GROUP]
    table = [["place", _measure(report), "rows", "text"]]
    for member, copies in shown:
        figure = leader if member is group.members[0] else closeness(member, settings)
        table.append([place(member, report.origin), figure, f"{copies:,}", _text(member)])
    yield _table(table)
    if hidden := group.size - sum(copies for _, copies in shown):
        yield f"This leaves out {count(hidden, 'more row')}. {_COMPLETE}"


def _steps(report: SweepReport) -> Iterator[str]:
    table, settings = sweep_table(report), report.settings
    yield _table(table)
    samples = {line[0]: step.examples for line, step in zip(table[1:], report.steps, strict=True)}
    for threshold, examples in samples.items():
        yield f"## Sample pairs that first match at {table[0][0]} {threshold}"
        pairs = [[_measure(report), "place", "text"]]
        for pair in examples:
            for figure, row in (closeness(pair, settings), pair.left), ("", pair.right):
                pairs.append([figure, place(row, report.origin), _text(row)])
        yield _table(pairs) if examples else "None was found."


def _measure(report: ClusterReport | DedupReport | SweepReport) -> str:
    return "similarity" if report.settings.eps is None else "distance"


def _text(row: Member | Row) -> str:
    text = joined(row)
    if len(text) <= _CHARACTERS:
        return text
    return f"{text[:_CHARACTERS]}… ({count(len(text) - _CHARACTERS, 'more character')})"


def _table(lines: Sequence[Sequence[str]]) -> str:
    header, *body = lines
    return "\n".join(map(_line, [header, ["---"] * len(header), *body]))


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(_escaped, cells))} |"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)
