"""`textdbscan.load`."""

import os
from collections.abc import Sequence


def load(
    source: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    column: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    whole_files: bool = False,
) -> list[str]:
    """The texts of a file, a folder or an `hf:` data set, or of several, as the command reads them.

    `column` is a name, or a number from 1. A missing cell comes back as "". A file or data set
    that can't be read raises InputError. Guesses, such as an encoding, are logged to the
    `textdbscan` logger at level INFO.
    """
    # Imported here, since not every program reads files.
    import logging

    from textdbscan.io.inputs import ReadOptions, open_inputs

    if not isinstance(column, str | int | None):
        raise TypeError(f"column must be one name, or a number from 1; got {column!r}")
    names = [source] if isinstance(source, str | os.PathLike) else source
    columns = () if column is None else (str(column),)
    options = ReadOptions(columns, format, encoding, delimiter, header, whole_files)
    notify = logging.getLogger("textdbscan").info
    with open_inputs([os.fspath(name) for name in names], options, notify) as inputs:
        return [cell or "" for (cells,) in inputs.batches() for cell in cells]
