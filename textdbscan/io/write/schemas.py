"""One Arrow type for values that come in several."""

from collections.abc import Sequence
from functools import partial

import pyarrow as pa

from textdbscan.corpus.arrow_values import retyped

_VIEWS = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}


def common_type(kinds: Sequence[pa.DataType], far: bool = False) -> pa.DataType:
    """Raises ValueError if there is none. A checked cast to it changes no value.

    Where no type holds all that the others can, `far` prefers reach: unsigned numbers, and
    microseconds.
    """
    kinds = [k for at, k in enumerate(kinds) if k != pa.null() and kinds.index(k) == at]
    if len(kinds) < 2:
        return kinds[0] if kinds else pa.null()
    spelled = list(map(str, kinds))
    decode = not all("dictionary<" in kind for kind in spelled)
    plain = [retyped(kind, partial(_plain, decode=decode, far=far)) for kind in kinds]
    if far and set(map(str, plain)) == {"int64", "uint64"}:
        return pa.uint64()
    if not any("_view<" in kind for kind in spelled):  # Arrow casts list views to wrong values
        try:
            schemas = [pa.schema({"": kind}) for kind in plain]
            found = pa.unify_schemas(schemas, promote_options="permissive").field(0).type
        except pa.ArrowException:
            pass
        else:  # Arrow would round decimals to floats, unchecked
            if str(found).count("decimal") >= max(kind.count("decimal") for kind in spelled):
                return found
    raise ValueError(f"no one type holds both {' and '.join(spelled)}")


def for_parquet(kind: pa.DataType) -> pa.DataType:
    """Arrow can't write string views to Parquet from within a dictionary or a struct."""
    is_inside = "dictionary<" in str(kind) or "struct<" in str(kind) or "map<" in str(kind)
    return retyped(kind, without_views) if is_inside and "_view" in str(kind) else kind


def without_views(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_dictionary(kind):
        return pa.dictionary(kind.index_type, without_views(kind.value_type), kind.ordered)
    return _VIEWS.get(kind, kind) if kind.id in (view.id for view in _VIEWS) else kind


def with_wide_indices(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_dictionary(kind) and kind.index_type.bit_width < 32:
        return pa.dictionary(pa.int32(), kind.value_type, kind.ordered)
    return kind


def has_inner_dictionary(kind: pa.DataType) -> bool:
    return not pa.types.is_dictionary(kind) and "dictionary<" in str(kind)


def cast(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    if column.type == kind:
        return column
    if column.type == pa.null():
        return pa.chunked_array([pa.nulls(len(column), kind)])
    # Few of Arrow's casts take views.
    return column.cast(retyped(column.type, without_views)).cast(kind)


def _plain(kind: pa.DataType, decode: bool, far: bool) -> pa.DataType:
    kind = without_views(kind)
    if pa.types.is_dictionary(kind):
        return kind.value_type if decode else pa.dictionary(pa.int32(), kind.value_type)
    if far and pa.types.is_timestamp(kind) and kind.unit == "ns":
        return pa.timestamp("us", kind.tz)
    return kind
