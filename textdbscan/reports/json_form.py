"""The JSON report. Its keys are released: add to them, but never rename or redefine one."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from textdbscan import version
from textdbscan.reports.model import DedupReport, Report
from textdbscan.reports.records import Group, Member
from textdbscan.reports.sweep_model import Step, SweepReport

VERSION = 1
_UNWRITTEN = ("number", "item")

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def render_json(report: Report | SweepReport) -> Iterator[str]:
    """The report in pieces, one group or step a line, so that it is never whole in memory."""
    rule = _keys(report.rule) if isinstance(report, DedupReport) else {}
    references = [reference._asdict() for reference in report.references]
    head = {
        "version": VERSION,
        "kind": report.kind,
        "textdbscan": version.VERSION,
        "inputs": [
            {
                "name": source.name,
                "first_row": source.first_row,
                "rows": source.rows,
                "columns": list(source.columns or side.columns),
                "split": source.split,
                "reference": side is report.origin.reference,
            }
            for side in report.origin.sides
            for source in side.sources
        ],
        "settings": _keys(report.settings) | rule,
        "summary": _keys(report.summary) | ({"references": references} if references else {}),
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


def _keys(record: Any) -> dict[str, Any]:
    """A field that has a default is a key only where it applies."""
    optional = record._field_defaults
    fields = record._asdict().items()
    return {k: v for k, v in fields if k not in _UNWRITTEN and (v is not None or k not in optional)}


def _array(key: str, records: Iterable[dict[str, Any]]) -> Iterator[str]:
    yield f'  "{key}": ['
    for number, record in enumerate(records):
        yield f"{',' if number else ''}\n    {_encode(record)}"
    yield "\n  ]\n"


def _group(group: Group) -> dict[str, Any]:
    return group._asdict() | {"members": list(map(_member, group.members))}


def _member(member: Member) -> dict[str, Any]:
    # A user's function may put the ends of a chain infinitely far apart, which JSON can't say.
    return _keys(member) | ({} if math.isfinite(member.distance) else {"distance": None})


def _step(step: Step) -> dict[str, Any]:
    examples = [
        _keys(pair) | {"left": _keys(pair.left), "right": _keys(pair.right)}
        for pair in step.examples
    ]
    return _keys(step) | {"examples": examples}
