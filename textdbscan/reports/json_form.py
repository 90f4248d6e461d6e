"""The JSON report. Its keys are released: add to them, but never rename or redefine one."""

import json
from collections.abc import Iterator

from textdbscan import __version__
from textdbscan.reports.model import Report

VERSION = 1

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def render_json(report: Report) -> Iterator[str]:
    """The report in pieces, one group a line, so that it is never whole in memory."""
    head = {
        "version": VERSION,
        "kind": report.kind,
        "textdbscan": __version__,
        "inputs": [
            {"name": source.name, "first_row": source.first_row, "rows": source.rows}
            for source in report.inputs
        ],
        "settings": report.settings._asdict(),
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
