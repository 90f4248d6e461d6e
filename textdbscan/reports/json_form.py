"""The JSON report. Its keys are released: add to them, but never rename or redefine one."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from textdbscan import __version__
from textdbscan.reports.model import DedupReport, Group, Member, Report
from textdbscan.reports.sweep_model import Step, SweepReport

VERSION = 1

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def render_json(report: Report | SweepReport) -> Iterator[str]:
    """The report in pieces, one group or step a line, so that it is never whole in memory."""
    rule = report.rule._asdict() if isinstance(report, DedupReport) else {}
    head = {
        "version": VERSION,
        "kind": report.kind,
        "textdbscan": __version__,
        "inputs": [
            {
                "name": source.name,
                "first_row": source.first_row,
                "rows": source.rows,
                "columns": list(side.columns),
                "split": source.split,
                "reference": side is report.origin.reference,
            }
            for side in report.origin.sides
            for source in side.sources
        ],
        "settings": report.settings._asdict() | rule,
        "summary": report.summary._asdict(),
        "run": report.run._asdict(),
    }
    yield "{\n"
    for key, value in head.items():
        yield f'  "{key}": {_encode(value)},\n'
    if isinstance(report, SweepReport):
        yield from _array("steps", map(_step, report.steps))
    else:
        yield from _array("groups", map(_group, report.groups()))
    yield "}\n"


def _array(key: str, records: Iterable[dict[str, Any]]) -> Iterator[str]:
    yield f'  "{key}": ['
    for number, record in enumerate(records):
        yield f"{',' if number else ''}\n    {_encode(record)}"
    yield "\n  ]\n"


def _group(group: Group) -> dict[str, Any]:
    return group._asdict() | {"members": list(map(_member, group.members))}


def _member(member: Member) -> dict[str, Any]:
    # A user's function may put the ends of a chain infinitely far apart, which JSON can't say.
    return member._asdict() | ({} if math.isfinite(member.distance) else {"distance": None})


def _step(step: Step) -> dict[str, Any]:
    examples = [
        pair._asdict() | {"left": pair.left._asdict(), "right": pair.right._asdict()}
        for pair in step.examples
    ]
    return step._asdict() | {"examples": examples}
