"""Excel workbooks, of which the first visible sheet with any cells is read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from textdbscan.errors import InputError
from textdbscan.io.headers import find_header
from textdbscan.io.reader import SAMPLE_ROWS, Batch, Reader, Record, batched
from textdbscan.io.text import Notify
from textdbscan.io.values import as_text

if TYPE_CHECKING:
    from textdbscan.io.options import ReadOptions


class Workbook(Reader):
    format = "xlsx"

    def __init__(self, path: Path, name: str, options: ReadOptions, notify: Notify) -> None:
        self.path, self.name = path, name
        rows = self._rows(notify)
        top = [list(map(as_text, row)) for _, row in rows[:SAMPLE_ROWS]]
        self._skipped, self.columns = find_header(top, name, options, notify)

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        rows = self._rows(lambda _: None)[self._skipped :]
        return batched((line, row, "") for line, row in rows)

    def records(self, batch: Batch) -> list[Record]:
        return [dict(zip(self.columns, row, strict=True)) for row in batch.rows]

    def _rows(self, notify: Notify) -> list[tuple[int, list[Any]]]:
        """Each row that isn't empty, with its number on the sheet."""
        try:
            book = CalamineWorkbook.from_filelike(BytesIO(self.path.read_bytes()))
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            sheet = next((s for s in map(book.get_sheet_by_name, names) if s.start), None)
        except (CalamineError, OSError) as error:
            raise InputError(
                f"{self.name}: cannot read it as a workbook ({error}). Save it again, or as CSV."
            ) from error
        if sheet is None or sheet.start is None:
            return []
        if len(names) > 1:
            notify(f"{self.name}: of its {len(names)} sheets, only {sheet.name!r} is read.")
        return [
            (line, list(map(_value, row)))
            for line, row in enumerate(sheet.to_python(), sheet.start[0] + 1)
            if any(cell != "" for cell in row)
        ]


def _value(cell: Any) -> Any:
    """A workbook stores 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1 << 63:
        return int(cell)
    return None if cell == "" else cell
