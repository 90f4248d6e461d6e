"""A leak as a reader needs it: the item, its stretch with the edits marked, and a little more."""

from typing import Any

from rapidfuzz.fuzz import partial_ratio_alignment

from textdbscan.corpus.items import Rows
from textdbscan.options import Options
from textdbscan.reports.edits import Piece, marked
from textdbscan.reports.records import Member, spelled

_CHARACTERS_AROUND, _TOKENS_AROUND = 80, 12


def stretch_of(rows: Rows, member: Member) -> str | None:
    if member.start is None:
        return None
    return spelled(rows.columns[0][member.number][member.start : member.end])


def excerpt(item: Any, document: Any, start: int, end: int, options: Options) -> list[Piece]:
    is_text = isinstance(document, str)
    reach, gap = (_CHARACTERS_AROUND, "") if is_text else (_TOKENS_AROUND, " ")
    before, stretch, after = (
        spelled(document[low:high]) or ""
        for low, high in ((max(start - reach, 0), start), (start, end), (end, end + reach))
    )
    base = spelled(item) or ""
    pieces = marked(_window(base, stretch) if options.window else base, stretch, options)
    before = f"{'…' * (start > reach)}{before}{gap}" if start else ""
    after = f"{gap}{after}{'…' * (end + reach < len(document))}" if end < len(document) else ""
    return [
        piece for piece in (Piece("around", before), *pieces, Piece("around", after)) if piece.text
    ]


def _window(item: str, stretch: str) -> str:
    """About the part of the item that was found, so that the rest is not marked as missing."""
    if len(stretch) >= len(item) or not (found := partial_ratio_alignment(stretch, item)):
        return item
    return item[found.dest_start : found.dest_end]
