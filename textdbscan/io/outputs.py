"""Output files: checked before the work starts, and written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from textdbscan.io.compression import compressed
from textdbscan.io.inputs import STDIN


class OutputError(Exception):
    """An output can't be written. The message names it and the remedy."""


def check_outputs(paths: Sequence[Path], inputs: Sequence[str]) -> None:
    """Raise OutputError unless each path can be written without harm to an input or another."""
    read = [Path("/dev/stdin" if name == STDIN else name) for name in inputs]
    taken = set()
    for path in paths:
        if _is_stream(path):
            continue
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise OutputError(f"{path} is a folder. Name a file to write.")
        if not target.parent.is_dir():
            raise OutputError(f"{path}: there is no folder {path.parent}. Create it first.")
        if target.exists() and any(other.exists() and target.samefile(other) for other in read):
            raise OutputError(f"{path} is also an input. Give the output another name.")
        if not all(os.access(part, os.W_OK) for part in (target.parent, target) if part.exists()):
            raise OutputError(f"{path}: no permission to write it. Choose another place.")
        if target in taken:
            raise OutputError(f"{path} is named for two outputs. Give each its own name.")
        taken.add(target)


@contextmanager
def open_output(path: Path) -> Iterator[BinaryIO]:
    """A stream, compressed as `path` says, whose bytes appear there when the block succeeds."""
    try:
        with (
            path.open("wb") if _is_stream(path) else _replacing(path) as file,
            compressed(file, path.suffix) as stream,
        ):
            yield stream
    except OSError as error:
        raise OutputError(
            f"{path}: cannot write it ({error.strerror or error}). Choose another place."
        ) from error


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))  # write through a link, not over it
    # A rename is atomic only within one file system, so the draft lies beside its target.
    draft = target.with_name(f".textdbscan-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, such as /dev/null, which must not be replaced."""
    return path.is_char_device() or path.is_fifo()
