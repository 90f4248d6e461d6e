"""The JSON report. Its keys are released: add to them, but never rename or redefine one."""

import json
from collections.abc import Iterator

from textdbscan import __version__
from textdbscan.reports.model import DedupReport, Report

VERSION = 1

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def render_json(report: Report) -> Iterator[str]:
    """The report in pieces, one group a line, so that it is never whole in memory."""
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
    yield '  "groups": ['
    separator = ""
    for group in report.groups():
        members = [member._asdict() for member in group.members]
        yield f"{separator}\n    {_encode(group._asdict() | {'members': members})}"
        separator = ","
    yield "\n  ]\n}\n"
