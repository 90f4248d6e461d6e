"""What pandas and `datasets` note in a schema, and need to give values their meaning."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa

_PANDAS, _DATASETS = b"pandas", b"huggingface"


def label_conflict(schemas: Sequence[pa.Schema]) -> str | None:
    """A column whose numbers stand for other class names in one schema than in another."""
    known: dict[str, Any] = {}
    for schema in schemas:
        for column, feature in _features(schema).items():
            if (names := _class_names(feature)) and known.setdefault(column, names) != names:
                return column
    return None


def merged(
    schemas: Sequence[pa.Schema],
    fields: Mapping[str, pa.Field],
    index: tuple[str, str | None] | None,
) -> dict[bytes, bytes] | None:
    """The metadata for these fields. `index` is a field that holds pandas' index, and its name."""
    metadata: dict[bytes, bytes] = {}
    features: dict[str, Any] = {}
    for schema in schemas:
        metadata |= {k: v for k, v in (schema.metadata or {}).items() if k not in metadata}
        features |= {k: v for k, v in _features(schema).items() if k not in features}
    if features and features != _features(next(filter(_features, schemas))):
        metadata[_DATASETS] = json.dumps({"info": {"features": features}}).encode()
    with suppress(KeyError, TypeError, ValueError, StopIteration):  # nor could pandas use it
        first = next(schema for schema in schemas if _PANDAS in (schema.metadata or {}))
        if (notes := _for_pandas(first, fields, index)) != first.pandas_metadata:
            metadata[_PANDAS] = json.dumps(notes).encode()
    return metadata or None


def _for_pandas(
    schema: pa.Schema, fields: Mapping[str, pa.Field], index: tuple[str, str | None] | None
) -> dict[str, Any]:
    notes: dict[str, Any] = schema.pandas_metadata
    for column in notes["columns"]:
        name = column.get("field_name")
        is_retyped = name in fields and schema.field(name).type != fields[name].type
        if is_retyped and column["pandas_type"] != "categorical":
            column["numpy_type"] = "object"  # or pandas would cast it back
    if index and index[0] not in notes["index_columns"]:
        field, name = index
        notes["index_columns"] = [field]
        kinds = {"pandas_type": "int64", "numpy_type": "int64", "metadata": None}
        notes["columns"].append({"name": name, "field_name": field, **kinds})
    return notes


def _features(schema: pa.Schema) -> dict[str, Any]:
    with suppress(KeyError, TypeError, ValueError):
        return dict(json.loads(schema.metadata[_DATASETS])["info"]["features"])
    return {}


def _class_names(feature: Any) -> list[Any]:
    """Those of each ClassLabel within a feature."""
    if isinstance(feature, dict) and feature.get("_type") == "ClassLabel":
        return [feature.get("names")]
    if isinstance(feature, dict):
        feature = [feature[key] for key in sorted(feature)]
    inner = feature if isinstance(feature, list) else []
    return [names for part in inner for names in _class_names(part)]
