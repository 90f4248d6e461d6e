"""The values in records: finding them by name, and spelling them as text."""

import base64
import json
import math
import re
from collections.abc import Iterator, Mapping
from datetime import date, time
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

NESTED = (dict, list, tuple)

_ABSENT = object()
_INDEX = re.compile(r"-?[0-9]{1,18}")

_spell = json.JSONEncoder(ensure_ascii=False).encode


class Number(str):
    """A JSON number as it was written: a float would round it, and forget its zeros."""

    __slots__ = ()

    def value(self) -> int | float:
        if self.lstrip("-").isdigit():
            return int(self)
        if math.isinf(number := float(self)) and self[-1].isdigit():
            raise ValueError(f"holds {self}, which no float does: mend it, or put it in quotes")
        return number


# Not strict: a raw tab within a string has only one meaning.
DECODER = json.JSONDecoder(
    parse_int=Number, parse_float=Number, parse_constant=Number, strict=False
)


class Gathered(list[Any]):
    """What a path with `*` reaches."""

    __slots__ = ()


class Element(dict[str, Any]):
    """An object that a path picks from a list."""

    __slots__ = ()


def lookup(value: Any, column: str, missing: Any = None) -> Any:
    """What a name such as `body`, `meta.body`, `turns.-1.body` or `turns.*.body` reaches."""
    if isinstance(value, Mapping):
        if column in value:
            return value[column]
        dot = column.find(".")
        while dot >= 0 and column[:dot] not in value:  # a key may have dots of its own
            dot = column.find(".", dot + 1)
        if dot >= 0:
            return lookup(value[column[:dot]], column[dot + 1 :], missing)
    elif not isinstance(value, list | tuple | np.ndarray):
        return missing
    step, dotted, rest = column.partition(".")
    if step == "*":
        elements = value.values() if isinstance(value, Mapping) else value
        reached = [lookup(one, rest, _ABSENT) for one in elements] if dotted else elements
        parts = [
            one if isinstance(one, Gathered) else [one] for one in reached if one is not _ABSENT
        ]
        return Gathered(chain.from_iterable(parts)) if parts else missing
    if (
        isinstance(value, Mapping)
        or not _INDEX.fullmatch(step)
        or not -len(value) <= int(step) < len(value)
    ):
        return missing
    element = value[int(step)]
    if dotted:
        return lookup(element, rest, missing)
    return Element(element) if type(element) is dict else element


def fields(column: str, values: list[Any]) -> Iterator[str]:
    """The paths to all that these objects hold, at any depth. Other values have just `column`."""
    objects = [value for value in values if isinstance(value, dict)]
    if not (keys := dict.fromkeys(key for value in objects for key in value)):
        yield column
    for key in keys:
        yield from fields(f"{column}.{key}", [value[key] for value in objects if key in value])


def text_length(value: Any) -> int:
    """How many characters of text a value holds, at any depth."""
    length, waiting = 0, [value]
    while waiting:
        value = waiting.pop()
        if isinstance(value, NESTED):
            waiting.extend(value.values() if isinstance(value, dict) else value)
        elif type(value) is str:
            length += len(value)
    return length


def as_cell(value: Any) -> str | None:
    """A plain value as the text to compare."""
    if value is None or value != value or (isinstance(value, Number) and value == "NaN"):
        return None
    if type(value) is int or (isinstance(value, Number) and value.lstrip("-").isdigit()):
        return Number(value)  # so that an id is written back as a number
    return value.decode("utf-8", "surrogateescape") if isinstance(value, bytes) else as_text(value)


def as_text(value: Any) -> str:
    """Any value as a field of a CSV file."""
    if value is None:
        return ""
    if isinstance(value, np.ndarray):
        return as_json(value.tolist())
    if isinstance(value, (bool, *NESTED)):
        return as_json(value)
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def as_json(value: Any) -> str:
    if isinstance(value, Number | Decimal):
        return str(value)
    if isinstance(value, dict):
        members = (f"{_spell(key)}: {as_json(item)}" for key, item in value.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_json, value))}]"
    return _spell(value if isinstance(value, str | int | float | None) else as_text(value))


def as_native(value: Any) -> Any:
    """The value with Python's numbers in place of written ones."""
    if isinstance(value, dict):
        return {key: as_native(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_native(item) for item in value]
    return value.value() if isinstance(value, Number) else value


def as_values(column: Any) -> list[Any]:
    """A list or array as Python's values, with None for NaN."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [v.tolist() if isinstance(v, np.ndarray) else None if v != v else v for v in values]
