"""Cuts passages out of one string in each of some rows of an Arrow table, at any depth."""

from collections.abc import Callable, Mapping

import pyarrow as pa

from textdbscan.corpus.passages import Spans, without_spans
from textdbscan.corpus.values import as_text
from textdbscan.io.read.reader import unique

CutJson = Callable[[str, str, Spans], str]


def cut_table(
    table: pa.Table, column: str, cuts: Mapping[int, Spans], cut_json: CutJson
) -> pa.Table:
    names = unique(table.column_names)
    name, path = _step(column, names)
    number = names.index(name)
    array = pa.concat_arrays(table.column(number).chunks)  # a slice would have children of any size
    paths = {row: (path, spans) for row, spans in cuts.items()}
    return table.set_column(number, table.field(number), _cut(array, paths, cut_json))


def _step(path: str, names: list[str]) -> tuple[str, str]:
    """The name with which a path starts, and the rest of it."""
    name = path if path in names else min((n for n in names if path.startswith(f"{n}.")), key=len)
    return name, path[len(name) + 1 :]


def _cut(array: pa.Array, cuts: Mapping[int, tuple[str, Spans]], cut_json: CutJson) -> pa.Array:
    """`cuts` has, by element, the rest of the path and what to cut there."""
    kind = array.type
    if pa.types.is_dictionary(kind):
        return _cut(array.dictionary_decode(), cuts, cut_json).dictionary_encode().cast(kind)
    if isinstance(kind, pa.JsonType):
        sources = array.storage.to_pylist()
        for at, (path, spans) in cuts.items():
            sources[at] = cut_json(sources[at], path, spans)
        return pa.ExtensionArray.from_storage(kind, pa.array(sources, kind.storage_type))
    if pa.types.is_struct(kind):
        children = [array.field(number) for number in range(kind.num_fields)]
        name, path = _step(next(iter(cuts.values()))[0], kind.names)
        inner, number = (
            {at: (path, spans) for at, (_, spans) in cuts.items()},
            kind.names.index(name),
        )
        children[number] = _cut(children[number], inner, cut_json)
        # pyarrow 21 aborts on a map whose entries have a mask, even one that hides nothing.
        mask = array.is_null() if array.null_count else None
        return pa.StructArray.from_arrays(children, fields=list(kind), mask=mask)
    if pa.types.is_nested(kind):
        inner = dict(_within(array, at, *cut) for at, cut in cuts.items())
        own, values = array.buffers()[: kind.num_buffers], _cut(array.values, inner, cut_json)
        return pa.Array.from_buffers(
            kind, len(array), own, array.null_count, array.offset, [values]
        )
    texts = array.to_pylist()
    for at, (_, spans) in cuts.items():
        if isinstance(texts[at], bytes):
            text = without_spans(texts[at].decode("utf-8", "surrogateescape"), spans)
            texts[at] = text.encode("utf-8", "surrogateescape")
        else:
            texts[at] = without_spans(texts[at], spans)
    return pa.array(texts, kind)


def _within(array: pa.Array, at: int, path: str, spans: Spans) -> tuple[int, tuple[str, Spans]]:
    """The same cut, for the values of a list or a map."""
    kind, size = array.type, len(array[at])
    first = at * size if pa.types.is_fixed_size_list(kind) else array.offsets[at].as_py()
    if not pa.types.is_map(kind):
        index, _, path = path.partition(".")
        return first + int(index) % size, (path, spans)
    keys = list(map(as_text, array.keys.slice(first, size).to_pylist()))
    key, path = _step(path, keys)
    return first + keys.index(key), (f"{kind.item_field.name}{'.' * bool(path)}{path}", spans)
