"""Which columns of an input are compared."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal

from textdbscan.corpus.conversations import is_conversation, is_turn, spoken
from textdbscan.corpus.values import Number, fields, lookup, text_length
from textdbscan.errors import InputError, warn
from textdbscan.io.read.headers import fold, is_figure
from textdbscan.io.read.options import Name
from textdbscan.io.read.reader import TEXT, Reader
from textdbscan.io.read.text import Notify

# What to do with several columns of prose: compare the fullest, compare all, ask, or search all
# for the items of a reference.
Several = Literal["fullest", "all", "ask", "search"]

Sample = dict[str, list[Any]]  # the first values of each column

_MAX_LISTED = 40
_CONVERSATIONS = ("messages", "conversations")

# Three words, or a phrase in a script that has no spaces: Thai to Myanmar, kana, Chinese.
_PROSE = re.compile(r"\S\s+\S+\s+\S|[\u0e00-\u109f\u3040-\u9fff]{6}")
_MONTH = (
    r"(?:jan|ene|f[eé][bv]|m[aä]r|a[pbv]r|ma[iy]|ju[nil]|aug|ao[uû]|ago|se[pt]|o[cku]t|nov"
    r"|d[eéi][cz])[^\W\d]{0,7}"
)
_DATE = re.compile(
    rf"(?=.*(?:\b{_MONTH}\b.*\d|\d+[-/.]\d+[-/.]\d))(?:[\d\s.,:/+()-]|(?<=\d)(?:st|nd|rd|th|t|z)"
    rf"|\b(?:{_MONTH}|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[ap]m|utc|[a-z]{{1,3}}t|of|de)\b)++",
    re.I,
)
_ABSENT = object()


def find_column(reader: Reader, wanted: str, flag: str = "--column") -> str:
    """The reader's own name for a column that is given by name or number."""
    columns = reader.columns or [TEXT]
    if wanted.isdecimal() and not isinstance(wanted, Name) and 0 < int(wanted) <= len(columns):
        found = columns[int(wanted) - 1]
        if wanted != found and wanted in columns:
            warn(
                f"{reader.name}: a number is a position, so {flag} {wanted} is the column named "
                f"{found!r}. The one named {wanted!r} is {flag} {columns.index(wanted) + 1}."
            )
        return found
    if wanted in columns:
        return str(wanted)
    alike = [column for column in columns if fold(column) == fold(wanted)]
    if len(alike) == 1:
        return alike[0]
    if reader.open_ended or any(wanted.startswith(f"{column}.") for column in columns):
        for batch in reader.batches():
            if any(lookup(row, wanted, _ABSENT) is not _ABSENT for row in reader.records(batch)):
                return str(wanted)
    if not reader.columns:
        raise InputError(f"{reader.name} holds bare texts, so it has no column {wanted!r}.")
    raise InputError(
        f"{reader.name} has no column {wanted!r}. Its columns are {listed_columns(reader)}: "
        f"give one to {flag}, by name or by number from 1."
    )


def choose_columns(reader: Reader, several: Several, flag: str, notify: Notify) -> Sequence[str]:
    """The columns to compare when the user names none."""
    if reader.usual_columns:
        return reader.usual_columns[:1] if several == "fullest" else reader.usual_columns
    own = [column for column in reader.columns if column not in reader.implied]
    if named := [column for column in own if fold(column) == TEXT]:
        return [TEXT] if TEXT in named else named[:1]

    records = reader.sample()
    sample = {column: [record.get(column) for record in records] for column in own}
    if "prompt" in map(fold, own):  # and the conversations beside it hold the answers
        own = [c for c in own if fold(c) == "prompt" or not any(map(is_conversation, sample[c]))]
        sample = {column: sample[column] for column in own}
    elif talks := [c for c in own if fold(c) in _CONVERSATIONS and any(map(_amount, sample[c]))]:
        return talks[:1]
    fullest = _fullest(sample)
    if fullest is None or any(
        isinstance(value, dict) and not is_turn(value) for value in sample[fullest]
    ):
        paths = [path for column in own for path in fields(column, sample[column])]
        sample = {path: [lookup(record, path) for record in records] for path in paths}
        fullest = _fullest(sample)
    prose = _prose(sample)
    if len(prose) > 1 and several in ("all", "search"):
        how = "rows match when all of {} do" if several == "all" else "all of {} are searched"
        notify(
            f"{reader.name}: {how.format(_quoted(prose))}, since each holds prose. "
            f"To choose, give {flag}."
        )
        chosen = prose
    elif fullest is None or (len(prose) > 1 and several == "ask"):
        or_own = "" if flag == "--column" else " Or name each reference's, as in PATH#COLUMN."
        raise InputError(
            f"{reader.name}: which column should be compared? Its columns are "
            f"{listed_columns(reader)}: give {flag} for each, by name or by number from 1.{or_own}"
        )
    else:
        if passed := [column for column in prose if column != fullest]:
            warn(
                f"{reader.name}: only {fullest!r} is compared, though there is prose in "
                f"{_quoted(passed)} too. To choose, give {flag}."
            )
        chosen = [fullest]
    lists = [column for column, values in sample.items() if _has_prose_in_lists(values)]
    if several == "all" and (passed := [column for column in lists if column not in chosen]):
        warn(
            f"{reader.name}: the lists in {_quoted(passed)} are not compared, so rows that differ "
            f"only there match. To choose, give {flag}."
        )
    return list(map(Name, chosen)) if reader.has_header else chosen


def vector_column(reader: Reader) -> list[str]:
    """The only column with lists of numbers, if there is just one."""
    records = (
        next((reader.records(batch) for batch in reader.batches()), [])
        if len(reader.columns) > 1
        else []
    )
    found = [name for name in reader.columns if any(_is_vector(one.get(name)) for one in records)]
    return [Name(found[0])] if len(found) == 1 else []


def _is_vector(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and type(value[0]) in (int, float, Number)


def listed_columns(reader: Reader) -> str:
    """Each column, with a way inside those that are objects, and a taste of those unnamed."""
    first = next(iter(reader.sample()), {})
    names: list[str] = []
    for position, column in enumerate(reader.columns, 1):
        value = first.get(column)
        if column.isdecimal() and not isinstance(value, dict):
            named = "" if column == str(position) else f"named {column!r}, with "
            names.append(f"{position} ({named}{str(value or '')[:20]!r})")
        else:
            names += map(repr, fields(column, [value]))
    more = len(names) - _MAX_LISTED
    return ", ".join(names[:_MAX_LISTED]) + (f" and {more} more" if more > 0 else "")


def _fullest(sample: Sample) -> str | None:
    """The only column, or the one with twice the text of any other."""
    if len(sample) < 2:
        return next(iter(sample), None)
    amounts = {column: sum(map(_amount, values)) for column, values in sample.items()}
    first, second = sorted(amounts, key=amounts.__getitem__, reverse=True)[:2]
    return first if amounts[first] >= max(2 * amounts[second], 1) else None


def _amount(value: Any) -> int:
    return (
        0
        if isinstance(value, str) and (is_figure(value) or _is_date(value))
        else text_length(value)
    )


def _prose(sample: Sample) -> list[str]:
    texts = {name: list(filter(None, map(_text_of, values))) for name, values in sample.items()}
    # An instruction's input, and a translation, tell rows apart even if they are single words.
    has_instruction = any(fold(name) == "instruction" and texts[name] for name in texts)
    return [
        name
        for name, values in texts.items()
        if 2 * sum(map(_is_prose, values)) > len(values)
        or (has_instruction and fold(name) in ("instruction", "input") and values)
        or (name.startswith("translation.") and values)
    ]


def _text_of(value: Any) -> str:
    if is_conversation(value):
        with suppress(ValueError):  # which reading reports, if the column is chosen
            return spoken(value, ())
    return value if type(value) is str else ""


def _has_prose_in_lists(values: list[Any]) -> bool:
    """Such as the options of a question, and unlike tags."""
    lists = (value for value in values if isinstance(value, list))
    texts = [text for value in lists for text in value if type(text) is str]
    return 2 * sum(" " in text for text in texts) > len(texts)


def _is_prose(text: str) -> bool:
    return bool(_PROSE.search(text[:200])) and not _is_date(text)


def _is_date(text: str) -> bool:
    return len(text) < 50 and bool(_DATE.fullmatch(text))


def _quoted(names: Sequence[str]) -> str:
    return " and ".join(map(repr, names))
