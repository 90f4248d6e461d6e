"""Temporary files and folders, listed so that a process that must end at once can remove them."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_paths: set[Path] = set()


@contextmanager
def scratch(path: Path) -> Iterator[Path]:
    """Whatever lies at `path` when the block ends is removed."""
    try:
        _paths.add(path)
        yield path
    finally:
        _remove(path)
        _paths.discard(path)


def remove_all() -> None:
    for path in _paths.copy():
        _remove(path)


def _remove(path: Path) -> None:
    with suppress(OSError):  # it may be gone, or never have been made
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
