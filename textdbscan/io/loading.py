"""`textdbscan.load`."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from textdbscan.options.values import check_roles


def load(
    source: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    column: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    whole_files: bool = False,
    sheet: str | None = None,
    bad_lines: str = "error",
    role: str | Sequence[str] | None = None,
) -> list[Any]:
    """The texts of a file, a folder or an `hf:` data set, or of several, as the command reads them.

    `column` is a name, or a number from 1. A missing cell comes back as "", and a conversation
    as its text. A file or data set that can't be read raises InputError. A doubtful guess, such as
    an encoding, is a warning; other notices are logged to the `textdbscan` logger at level INFO.
    """
    # Imported here, since not every program reads files.
    import logging

    from textdbscan.io.formats import check_format
    from textdbscan.io.opening import open_inputs
    from textdbscan.io.read.options import ReadOptions

    if not isinstance(column, str | int | None):
        raise TypeError(f"column must be one name, or a number from 1; got {column!r}")
    names = [source] if isinstance(source, str | os.PathLike) else source
    columns = () if column is None else (str(column),)
    options = ReadOptions(
        columns,
        check_format(format),
        encoding,
        delimiter,
        header,
        whole_files,
        sheet,
        bad_lines,
        check_roles(role),
    )
    notify = logging.getLogger("textdbscan").info
    with open_inputs([os.fspath(name) for name in names], options, notify) as inputs:
        (cells,) = inputs.read()
        texts = list(map(_plain, cells))
    dropped = set(inputs.dropped)
    return [text for row, text in enumerate(texts) if row not in dropped] if dropped else texts


def _plain(cell: Any) -> Any:
    """Whole numbers may be tokens, and come as a list. Other numbers come as an array."""
    if isinstance(cell, np.ndarray):
        return cell if cell.dtype.kind == "f" else cell.tolist()
    return cell if isinstance(cell, list) else str(cell or "")
