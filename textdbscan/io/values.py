"""The values in records: finding them by name, and spelling them as text."""

import base64
import json
from datetime import date, time
from decimal import Decimal
from typing import Any

NESTED = (dict, list, tuple)

_spell = json.JSONEncoder(ensure_ascii=False).encode


class Number(str):
    """A JSON number as it was written: a float would round it, and forget its zeros."""

    __slots__ = ()

    def value(self) -> int | float:
        return int(self) if self.lstrip("-").isdigit() else float(self)


def lookup(value: Any, column: str, missing: Any = None) -> Any:
    """What a name such as `body`, `meta.body` or `turns.0.body` reaches in a record."""
    if isinstance(value, list):
        value = {str(index): item for index, item in enumerate(value)}
    if not isinstance(value, dict):
        return missing
    if column in value:
        return value[column]
    key, dot, rest = column.partition(".")
    return lookup(value.get(key), rest, missing) if dot else missing


def inside(column: str, value: Any) -> str:
    """The name of the longest text within a nested value."""
    while isinstance(value, NESTED) and value:
        items = value.items() if isinstance(value, dict) else enumerate(value)
        key, value = max(items, key=lambda item: text_length(item[1]))
        column += f".{key}"
    return f"{column}.NAME" if isinstance(value, NESTED) else column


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
    return value.decode("utf-8", "surrogateescape") if isinstance(value, bytes) else as_text(value)


def as_text(value: Any) -> str:
    """Any value as a field of a CSV file."""
    if value is None:
        return ""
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
