"""Arrow's values as Python's, in the shapes that JSON has."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from textdbscan.corpus.values import DECODER, as_text

Convert = Callable[[Any], Any]

_NUMBERS = (pa.types.is_floating, pa.types.is_integer)


def python_values(column: pa.Array | pa.ChunkedArray) -> list[Any]:
    kind = column.type
    if getattr(kind, "unit", None) == "ns":  # finer than Python's times
        column = column.cast(pa.string())
    elif "time64[ns]" in str(kind):  # Arrow would round these to microseconds
        column = column.cast(retyped(kind, lambda k: pa.string() if k == pa.time64("ns") else k))
    try:
        values: list[Any] = column.to_pylist()
    except OverflowError:  # a year that Python's dates lack
        values = column.cast(retyped(kind, _dates_as_text)).to_pylist()
    convert = _converter(kind)
    return values if convert is None else _each(convert, values)


def number_rows(column: pa.Array | pa.ChunkedArray) -> list[Any] | None:
    """Lists of numbers as NumPy's views, with None for an empty one. None for other columns."""
    rows: list[Any] = []
    for chunk in getattr(column, "chunks", [column]):
        chunk = getattr(chunk, "storage", chunk)  # of a tensor
        if not isinstance(chunk, pa.ListArray | pa.LargeListArray | pa.FixedSizeListArray):
            return None
        numbers = chunk.flatten()
        if numbers.null_count or not any(is_kind(numbers.type) for is_kind in _NUMBERS):
            return None
        flat, ends = (
            numbers.to_numpy(),
            pc.list_value_length(chunk).fill_null(0).to_numpy().cumsum(),
        )
        rows += [flat[a:b] if a < b else None for a, b in pairwise([0, *ends.tolist()])]
    return rows


def retyped(kind: pa.DataType, change: Convert) -> pa.DataType:
    """The type, with `change` made to each that it is built of."""

    def inner(field: pa.Field) -> pa.Field:
        return field.with_type(retyped(field.type, change))

    if pa.types.is_struct(kind):
        return pa.struct(map(inner, kind))
    if pa.types.is_map(kind):
        return pa.map_(inner(kind.key_field), inner(kind.item_field), kind.keys_sorted)
    if pa.types.is_large_list(kind):
        return pa.large_list(inner(kind.value_field))
    # List views stay as they are, since Arrow casts them to wrong values.
    if pa.types.is_list(kind) or pa.types.is_fixed_size_list(kind):
        return pa.list_(inner(kind.value_field), getattr(kind, "list_size", -1))
    return change(kind)


def _dates_as_text(kind: pa.DataType) -> pa.DataType:
    return pa.string() if pa.types.is_timestamp(kind) or pa.types.is_date(kind) else kind


def _converter(kind: pa.DataType) -> Convert | None:
    """Arrow gives a map as pairs, and JSON as its source. None if the type holds neither."""
    if isinstance(kind, pa.JsonType):
        return _decoded
    if pa.types.is_map(kind):
        item = _converter(kind.item_type) or _same
        return lambda pairs: _as_object(pairs, item)
    if pa.types.is_struct(kind):
        inner = {field.name: convert for field in kind if (convert := _converter(field.type))}
        return (lambda value: _with_members(value, inner)) if inner else None
    if hasattr(kind, "value_field") and (element := _converter(kind.value_type)):
        return lambda values: _each(element, values)
    return None


def _each(convert: Convert, values: list[Any]) -> list[Any]:
    return [None if value is None else convert(value) for value in values]


def _with_members(value: dict[str, Any], converters: dict[str, Convert]) -> dict[str, Any]:
    return value | {
        k: convert(value[k]) for k, convert in converters.items() if value[k] is not None
    }


def _as_object(pairs: list[tuple[Any, Any]], convert: Convert) -> Any:
    pairs = [(key, None if item is None else convert(item)) for key, item in pairs]
    members = {as_text(key): item for key, item in pairs}
    return members if len(members) == len(pairs) else pairs  # an object can't repeat a key


def _decoded(source: str) -> Any:
    with suppress(ValueError):
        return DECODER.decode(source)
    return source


def _same(value: Any) -> Any:
    return value
