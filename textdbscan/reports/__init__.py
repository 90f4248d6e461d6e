"""Reports: one model of a result and its evidence, and a form of it for each file type."""

from collections.abc import Callable, Iterator
from pathlib import Path

from textdbscan.io.compression import format_suffix
from textdbscan.io.write.files import open_output
from textdbscan.reports.csv_form import render_csv
from textdbscan.reports.html_form import render_html
from textdbscan.reports.json_form import render_json
from textdbscan.reports.markdown_form import render_markdown
from textdbscan.reports.model import ClusterReport, DedupReport
from textdbscan.reports.sweep_model import SweepReport

AnyReport = ClusterReport | DedupReport | SweepReport
Form = Callable[[AnyReport], Iterator[str]]

FORMS: dict[str, Form] = {
    ".html": render_html,
    ".md": render_markdown,
    ".json": render_json,
    ".csv": render_csv,
}


def form_of(path: Path) -> Form:
    """The form that a report's name asks for."""
    try:
        return FORMS[format_suffix(path)]
    except KeyError:
        endings = ", ".join(FORMS)
        raise ValueError(f"a report's name must end in one of {endings}; got {path}") from None


def save_report(report: AnyReport, path: Path) -> None:
    render = form_of(path)
    with open_output(path) as stream:
        for piece in render(report):
            # UTF-8 has no lone surrogates. They become \udc80 and the like, which JSON reads back.
            stream.write(piece.encode("utf-8", "backslashreplace"))
