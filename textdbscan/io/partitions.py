"""Columns that only the names of folders hold, as in `lang=en/part-0.parquet`."""

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path
from urllib.parse import unquote

_KEYED = re.compile("([^=]+)=(.*)")
_NULL = "__HIVE_DEFAULT_PARTITION__"
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")  # 007 is a name


def partitions_of(paths: Iterable[Path]) -> dict[Path | None, dict[str, str | int | None]]:
    """Each file's keys and values. A key's values are numbers only if all of them are."""
    spelled = {path: _spelled(path) for path in paths}
    worded = {
        key
        for values in spelled.values()
        for key, value in values.items()
        if value != _NULL and not _WHOLE.fullmatch(value)
    }
    return {
        path: {k: None if v == _NULL else v if k in worded else int(v) for k, v in values.items()}
        for path, values in spelled.items()
    }


def _spelled(path: Path) -> dict[str, str]:
    matches = takewhile(bool, map(_KEYED.fullmatch, reversed(path.parent.parts)))
    return {unquote(match[1]): unquote(match[2]) for match in reversed(list(matches)) if match}
