"""Which columns of an input are compared."""

import re
from collections.abc import Sequence

from textdbscan.errors import InputError
from textdbscan.io.headers import fold, is_figure
from textdbscan.io.reader import TEXT, Reader, Record
from textdbscan.io.values import lookup, text_length

_MAX_LISTED = 40

# Three words, or a phrase in a script that has no spaces: Thai to Myanmar, kana, Chinese.
_PROSE = re.compile(r"\S\s+\S+\s+\S|[\u0e00-\u109f\u3040-\u9fff]{6}")
_ABSENT = object()


def find_column(reader: Reader, wanted: str, flag: str = "--column") -> str:
    """The reader's own name for a column that a user gave by name or number."""
    columns = reader.columns or [TEXT]
    if wanted.isdecimal() and 0 < int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    if wanted in columns:
        return wanted
    alike = [column for column in columns if fold(column) == fold(wanted)]
    if len(alike) == 1:
        return alike[0]
    if reader.open_ended or ("." in wanted and wanted.partition(".")[0] in columns):
        for batch in reader.batches():
            if any(lookup(row, wanted, _ABSENT) is not _ABSENT for row in reader.records(batch)):
                return wanted
    if not reader.columns:
        raise InputError(f"{reader.name} holds bare texts, so it has no column {wanted!r}.")
    raise InputError(
        f"{reader.name} has no column {wanted!r}. Its columns are {_listed(reader)}: "
        f"give one to {flag}, by name or by number from 1."
    )


def choose_columns(reader: Reader, removing: bool, flag: str) -> Sequence[str]:
    """The columns to compare when the user names none."""
    if reader.usual_columns:
        return reader.usual_columns if removing else reader.usual_columns[:1]
    named = [column for column in reader.columns if fold(column) == TEXT]
    if named or len(reader.columns) == 1:
        return [TEXT] if TEXT in named else (named or reader.columns)[:1]
    sample = reader.sample()
    amounts = {column: _amount(sample, column) for column in reader.columns}
    first, second = sorted(amounts, key=amounts.__getitem__, reverse=True)[:2]
    rivals = removing and sum(_is_prose(sample, column) for column in reader.columns) > 1
    if amounts[first] >= max(2 * amounts[second], 1) and not rivals:
        return [first]
    raise InputError(
        f"{reader.name}: which column should be compared? Its columns are {_listed(reader)}: "
        f"give {flag} for each, by name or by number from 1."
    )


def _amount(sample: Sequence[Record], column: str) -> int:
    values = (record.get(column) for record in sample)
    return sum(text_length(v) for v in values if not (isinstance(v, str) and is_figure(v)))


def _is_prose(sample: Sequence[Record], column: str) -> bool:
    texts = [text for record in sample if type(text := record.get(column)) is str and text]
    return 2 * sum(bool(_PROSE.search(text[:200])) for text in texts) > len(texts)


def _listed(reader: Reader) -> str:
    """Each column, with a way inside those that are objects, and a taste of those unnamed."""
    first = next(iter(reader.sample()), {})
    names: list[str] = []
    for column in reader.columns:
        value = first.get(column)
        if isinstance(value, dict) and value:
            names += [repr(f"{column}.{key}") for key in value]
        elif column.isdecimal():
            names.append(f"{column} ({str(value or '')[:20]!r})")
        else:
            names.append(repr(column))
    more = len(names) - _MAX_LISTED
    return ", ".join(names[:_MAX_LISTED]) + (f" and {more} more" if more > 0 else "")
