"""The Markdown report: the largest groups, to read or to paste into a review."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from textdbscan.reports import summary
from textdbscan.reports.edits import folded
from textdbscan.reports.excerpts import excerpt
from textdbscan.reports.model import ClusterReport, DedupReport
from textdbscan.reports.records import Group, Member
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
from textdbscan.results import Result

# What a person will scroll through, and a code host will still render.
_GROUPS = 100
_TEXTS_PER_GROUP = 10
_CHARACTERS = 500

_COMPLETE = "A .json or .csv report has every row."
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
# What means something within a line, also as mathematics or a bare link. No text starts a line.
_MARKUP = re.compile(r"[\\`*_\[\]|~$@]|:(?=//)|(?<=www)\.", re.IGNORECASE)
_TAGS = {
    "removed": "<del>{}</del>",
    "added": "<ins>{}</ins>",
    "around": "<i>{}</i>",
    "folded": " … ",
}


class _Marked(str):
    """Escaped already, with tags of our own."""

    __slots__ = ()


def render_markdown(report: ClusterReport | DedupReport | SweepReport) -> Iterator[str]:
    if isinstance(report, SweepReport):
        title, facts, body = "Sweep", summary.of_sweep(report), _steps(report)
    elif isinstance(report, DedupReport):
        title, facts, body = "Duplicates", summary.of_deduplication(report), _groups(report)
    else:
        title, facts, body = "Clusters", summary.of_clustering(report), _groups(report)
    yield f"# {title}\n\n"
    if report.references:
        header = ["reference", "items", "found", "share", "blank", "too short"]
        lines = (
            [
                one.name,
                f"{one.rows:,}",
                f"{one.found:,}",
                one.share,
                f"{one.blank:,}",
                f"{one.too_short:,}",
            ]
            for one in report.references
        )
        yield f"{_table([header, *lines])}\n\n"
    yield from (f"- {_escaped(fact)}\n" for fact in facts)
    yield from (f"\n{block}\n" for block in body)


def _groups(report: ClusterReport | DedupReport) -> Iterator[str]:
    counts, groups = report.summary, list(islice(report.groups(), _GROUPS))
    if isinstance(report, DedupReport):
        noun, hidden = f"removed {report.noun}", len(report.result.removed) + len(groups)
    else:
        noun, hidden = f"clustered {report.noun}", report.summary.clustered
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
        leader = "reference" if report.origin.is_reference(group.members[0].input) else "kept"
        yield f"## Group {group.label}: {count(group.size - 1, report.noun)} removed"
    else:
        leader = "representative"
        yield f"## Cluster {group.label}: {count(group.size, report.noun)}"
    settings, shown = report.settings, distinct(group)[:_TEXTS_PER_GROUP]
    table = [["place", _measure(report), f"{report.noun}s", "text"]]
    for member, copies in shown:
        figure = leader if member is group.members[0] else closeness(member, settings)
        text = _text(member)
        if member.start is not None and member.end:
            text = _leak(
                report.result, group.members[0].row, member.number, member.start, member.end
            )
        table.append([place(member, report.origin), figure, f"{copies:,}", text])
    yield _table(table)
    if hidden := group.size - sum(copies for _, copies in shown):
        yield f"This leaves out {count(hidden, f'more {report.noun}')}. {_COMPLETE}"


def _steps(report: SweepReport) -> Iterator[str]:
    table, settings = sweep_table(report), report.settings
    yield _table(table)
    samples = {line[0]: step.examples for line, step in zip(table[1:], report.steps, strict=True)}
    for threshold, examples in samples.items():
        yield f"## Sample pairs that first match at {table[0][0]} {threshold}"
        pairs = [[_measure(report), "place", "text"]]
        for pair in examples:
            left, right, start, end = pair.left, pair.right, pair.start, pair.end
            text = _text(right)
            if start is not None and end:
                text = _leak(report.results[0], left.row, right.row, start, end)
            pairs.append([closeness(pair, settings), place(left, report.origin), _text(left)])
            pairs.append(["", place(right, report.origin), text])
        yield _table(pairs) if examples else "None was found."


def _measure(report: ClusterReport | DedupReport | SweepReport) -> str:
    return "similarity" if report.settings.eps is None else "distance"


def _text(row: Member | Row) -> str:
    text = joined(row)
    if len(text) <= _CHARACTERS:
        return text
    return f"{text[:_CHARACTERS]}… ({count(len(text) - _CHARACTERS, 'more character')})"


def _leak(result: Result, item: int, row: int, start: int, end: int) -> str:
    cells = result.corpus.columns[0]
    pieces = excerpt(cells[result.corpus.rows + item], cells[row], start, end, result.options)
    return _Marked(
        "".join(_TAGS.get(kind, "{}").format(_escaped(text)) for kind, text in folded(pieces))
    )


def _table(lines: Sequence[Sequence[str]]) -> str:
    header, *body = lines
    return "\n".join(map(_line, [header, ["---"] * len(header), *body]))


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(_escaped, cells))} |"


def _escaped(text: str) -> str:
    if isinstance(text, _Marked):
        return text
    return _MARKUP.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)
