"""Workbooks, of which one sheet is read."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from textdbscan.corpus.values import as_text
from textdbscan.errors import InputError, warn
from textdbscan.io.compression import READ_ERRORS
from textdbscan.io.read.headers import MAX_TITLES, find_header, fold, names_all
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import SAMPLE_ROWS, TEXT, Batch, Reader, Record, batched
from textdbscan.io.read.text import Notify

# In a sheet's XML: an error such as #N/A, and a formula after which no value is stored.
_ERROR = re.compile(rb"""c [^<>]*\bt=["']e["']""")
_BARE_FORMULA = re.compile(
    rb"<(\w+:)?c (?![^<>]*\"str\")[^<>]*><(\w+:)?f\b[^<>]*(/>|>[^<]*</(\w+:)?f>)"
    rb"(?!<(\w+:)?(v>[^<]|is>))"
)


class Workbook(Reader):
    format = "xlsx"

    def __init__(self, path: Path, name: str, options: ReadOptions, notify: Notify) -> None:
        self.path, self.name = path, name
        with self._opened() as book:
            sheet = self._choose(book, options, notify)
            top = _top(sheet, SAMPLE_ROWS) if sheet else []
        self._sheet = sheet and sheet.name
        self._skipped, self.columns = find_header(top, name, options, notify)
        self.has_header = self._skipped > 0
        if self._sheet and (lost := _cells_without_value(path, self._sheet)):
            warn(
                f"{name}: cells that hold an error, or a formula with no stored value, are read as "
                f"empty, and a row of nothing else is lost: {lost:,}. To keep them, save it as CSV."
            )

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        with self._opened() as book:
            rows = _rows(book.get_sheet_by_name(self._sheet)) if self._sheet else []
        return batched((line, row, "") for line, row in rows[self._skipped :])

    def records(self, batch: Batch) -> list[Record]:
        return [dict(zip(self.columns, row, strict=True)) for row in batch.rows]

    def _choose(
        self, book: CalamineWorkbook, options: ReadOptions, notify: Notify
    ) -> CalamineSheet | None:
        """The sheet that is named, else the first with the columns, else the first but a cover."""
        if options.sheet is not None:
            if named := [name for name in book.sheet_names if fold(name) == fold(options.sheet)]:
                return book.get_sheet_by_name(named[0])
            raise InputError(
                f"{self.name} has no sheet {options.sheet!r}. Its sheets are "
                f"{_listed(book.sheet_names)}: give one to --sheet."
            )
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.start]
        if len(sheets) < 2:
            return next(iter(sheets), None)
        fitting = [
            sheet
            for sheet in (sheets if options.columns else ())
            if any(names_all(row, options.columns) for row in _top(sheet, MAX_TITLES))
        ]
        chosen = (fitting or _without_covers(sheets))[0]
        others = _listed([sheet.name for sheet in sheets if sheet is not chosen])
        (notify if len(fitting) == 1 else warn)(
            f"{self.name}: only the sheet {chosen.name!r} is read, not {others}. "
            "To choose, give --sheet."
        )
        return chosen

    @contextmanager
    def _opened(self) -> Iterator[CalamineWorkbook]:
        try:
            yield CalamineWorkbook.from_filelike(BytesIO(self.path.read_bytes()))
        except BaseException as error:
            # calamine panics on a date beyond its range, and a panic is no Exception.
            is_range = isinstance(error, OverflowError) or type(error).__name__ == "PanicException"
            if not is_range and not isinstance(error, CalamineError | OSError):
                raise
            reason = "a date or duration is out of range" if is_range else error
            raise InputError(
                f"{self.name}: cannot read it as a workbook ({reason}). Save it as CSV."
            ) from None


def _without_covers(sheets: list[CalamineSheet]) -> list[CalamineSheet]:
    """A cover is one line, or a few lines of notes in a book that has a `text` column elsewhere."""
    has_text = [any(names_all(row, [TEXT]) for row in _top(sheet, MAX_TITLES)) for sheet in sheets]

    def is_cover(sheet: CalamineSheet, is_data: bool) -> bool:
        is_notes = sheet.width == 1 and sheet.height <= MAX_TITLES and any(has_text) and not is_data
        return sheet.height == 1 or is_notes

    return [
        s for s, is_data in zip(sheets, has_text, strict=True) if not is_cover(s, is_data)
    ] or sheets


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[Any]]]:
    """Each row that isn't empty, with its number on the sheet."""
    with _without_standard_error():
        rows = sheet.to_python()
    return [
        (line, list(map(_value, row)))
        for line, row in enumerate(rows, sheet.start[0] + 1 if sheet.start else 1)
        if any(cell != "" for cell in row)
    ]


def _top(sheet: CalamineSheet, rows: int) -> list[list[str]]:
    return [list(map(as_text, row)) for _, row in _rows(sheet)[:rows]]


def _value(cell: Any) -> Any:
    """A workbook stores 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1 << 63:
        return int(cell)
    return None if cell == "" else cell


def _cells_without_value(path: Path, sheet: str) -> int:
    """calamine gives these as empty cells, so they are counted in the XML of an .xlsx file."""
    # calamine has read it, so whatever Python's stricter parsers make of it is no fault.
    unreadable = BadZipFile, *READ_ERRORS, RuntimeError, LookupError, ValueError, SyntaxError
    with suppress(*unreadable, StopIteration), ZipFile(path) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for entry in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            if entry.get("name") == sheet:
                target = next(targets[id] for key, id in entry.items() if key.endswith("}id"))
                xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
                errors = len(_ERROR.findall(xml)) if b'"e"' in xml else 0
                return errors + (len(_BARE_FORMULA.findall(xml)) if b"f>" in xml else 0)
    return 0


@contextmanager
def _without_standard_error() -> Iterator[None]:
    """Rust prints a panic before Python hears of it."""
    kept = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
