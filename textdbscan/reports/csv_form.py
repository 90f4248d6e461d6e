"""The CSV report. Its headers are released: add to them, but never rename or redefine one."""

from collections.abc import Iterator
from typing import Any

from textdbscan.io.read.dialects import Dialect
from textdbscan.io.write.text import guarded
from textdbscan.reports.excerpts import stretch_of
from textdbscan.reports.model import Report
from textdbscan.reports.origin import Origin
from textdbscan.reports.records import Member
from textdbscan.reports.sweep_model import Step, SweepReport


def render_csv(report: Report | SweepReport) -> Iterator[str]:
    dialect = Dialect(",")
    records = _steps(report) if isinstance(report, SweepReport) else _members(report)
    run, recall = report.run, {}
    if run.recall_interval:
        names = "search_recall", "search_recall_low", "search_recall_high"
        recall = dict(zip(names, (run.recall, *run.recall_interval), strict=True))
    for number, record in enumerate(records):
        yield dialect.spell(list(map(guarded, [*record, *(recall.values() if number else recall)])))


def _members(report: Report) -> Iterator[list[Any]]:
    """A header, then a record for each member of each group."""
    texts = _text_headers(report.origin, len(report.result.corpus.columns))
    places = ["row", "input", "line", "copy_of"]
    inside = ["start", "end", "stretch"] if report.settings.inside else []
    given = {"id": report.origin.inputs.ids, "truth": report.origin.inputs.truth}
    passage = ["passage_start", "passage_end"] if report.origin.passages else []
    notes = [name for name, cells in given.items() if cells is not None]
    yield [
        "group",
        "size",
        "role",
        *places,
        "distance",
        "similarity",
        *texts,
        *inside,
        *notes,
        *passage,
    ]
    for group in report.groups():
        for member in group.members:
            role = _role(report, member, leads=member is group.members[0])
            place = member.row, report.origin.sources[member.input].name, member.line
            figures = member.copy_of, member.distance, member.similarity
            stretch = (
                [member.start, member.end, stretch_of(report.result.corpus, member)]
                if inside
                else []
            )
            yield [
                group.label,
                group.size,
                role,
                *place,
                *figures,
                *member.texts,
                *stretch,
                *(getattr(member, name) for name in notes),
                *(member.passage or [None] * len(passage)),
            ]


def _role(report: Report, member: Member, leads: bool) -> str:
    if report.kind == "cluster":
        return "representative" if leads else "core" if member.core else "border"
    if not leads:
        return "removed"
    return "reference" if report.origin.is_reference(member.input) else "kept"


def _steps(report: SweepReport) -> Iterator[list[Any]]:
    """A header, then a record for each step, with its first example."""
    texts = _text_headers(report.origin, len(report.results[0].corpus.columns))
    figures = list(Step._fields[: Step._fields.index("examples")])
    later = [name for name in Step._field_defaults if getattr(report.steps[0], name) is not None]
    sides = [f"{s}_{name}" for s in ("left", "right") for name in ("row", "input", "line", *texts)]
    header = [*figures, "pair_distance", "pair_similarity", *sides]
    yield header + later
    for step in report.steps:
        record = [getattr(step, name) for name in figures]
        for pair in step.examples[:1]:
            record += pair.distance, pair.similarity
            for side in pair.left, pair.right:
                record += side.row, report.origin.sources[side.input].name, side.line, *side.texts
        record += [None] * (len(header) - len(record))
        yield record + [getattr(step, name) for name in later]


def _text_headers(origin: Origin, width: int) -> list[str]:
    """The prefix keeps a user's column apart from ours."""
    if width == 1:
        return ["text"]
    return [f"text_{name}" for name in origin.inputs.columns or range(1, width + 1)]
