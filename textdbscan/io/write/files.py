"""Output files: checked before the work starts, and written whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from textdbscan.io.compression import compressed, format_suffix
from textdbscan.runtime.scratch import scratch

# An unknown name gets text, which these names would promise to be something else.
_NOT_WRITTEN = {
    *(".7z", ".br", ".lz4", ".lzma", ".rar", ".snappy", ".tar", ".tgz"),
    *(".avro", ".db", ".h5", ".hdf5", ".npz", ".orc", ".pickle", ".pkl", ".sqlite"),
    *(".doc", ".docx", ".ods", ".pdf", ".xls", ".xlsb", ".xlsm", ".xlsx"),
}


@dataclass
class _Drafts:
    """Those of one `together` block."""

    begun: ExitStack  # removes those that are left
    targets: dict[Path, Path] = field(default_factory=dict)  # of those that are finished


_drafts: ContextVar[_Drafts | None] = ContextVar("drafts", default=None)


class OutputError(Exception):
    """An output can't be written. The message names it and the remedy."""


class InNewFolder(type(Path())):  # type: ignore[misc]
    """Unlike any other output's, its folders are made as needed."""


class InFolder(InNewFolder):
    """The file of one input in an output folder, under its own path."""


def check_outputs(paths: Sequence[Path], input_paths: Iterable[Path | str]) -> None:
    """Raise OutputError unless each path can be written without harm to an input or another."""
    read = {_identity(Path("/dev/stdin" if name == "-" else name)) for name in input_paths}
    taken = set()
    for path in paths:
        if _is_stream(path):
            continue
        if not isinstance(path, InNewFolder) and (suffix := format_suffix(path)) in _NOT_WRITTEN:
            raise OutputError(
                f"{path}: {suffix} files are not written. Use .csv, .jsonl, .parquet or .txt."
            )
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise OutputError(f"{path} is a folder. Name a file to write.")
        folder = _home(target) if isinstance(path, InNewFolder) else target.parent
        if not folder.is_dir():
            raise OutputError(f"{path}: there is no folder {path.parent}. Create it first.")
        if target.exists() and _identity(target) in read:
            raise OutputError(f"{path} is also an input. Give the output another name.")
        if not all(os.access(part, os.W_OK) for part in (folder, target) if part.exists()):
            raise OutputError(f"{path}: no permission to write it. Choose another place.")
        if target in taken:
            raise OutputError(f"{path} is named for two outputs. Give each its own name.")
        taken.add(target)


@contextmanager
def together() -> Iterator[None]:
    """Outputs written in this block stay drafts, and appear only if all of it succeeds."""
    if _drafts.get() is not None:
        yield
        return
    with ExitStack() as stack:
        drafts = _Drafts(stack)
        stack.callback(_drafts.reset, _drafts.set(drafts))
        yield
        for draft, target in drafts.targets.items():
            with _writing(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                draft.replace(target)


@contextmanager
def open_output(path: Path, format: str | None = None) -> Iterator[BinaryIO]:
    """A stream, compressed as `path` says, whose bytes appear there when the block succeeds."""
    with (
        together(),
        _writing(path),
        path.open("wb") if _is_stream(path) else _drafting(path) as file,
        compressed(file, path, format) as stream,
    ):
        yield stream


@contextmanager
def standard_output() -> Iterator[BinaryIO]:
    """Standard output as bytes. A reader that leaves early, as `head` does, is no error."""
    try:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python flushes once more at exit, and would fail again with a traceback.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            with _writing("standard output"):
                raise


@contextmanager
def _writing(name: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"{name}: cannot write it ({error.strerror or error}). Choose another place."
        ) from error


@contextmanager
def _drafting(path: Path) -> Iterator[BinaryIO]:
    drafts = _drafts.get()
    assert drafts is not None
    target = Path(os.path.realpath(path))  # write through a link, not over it
    # A rename is atomic only within one file system, so the draft lies near its target.
    folder = _home(target) if isinstance(path, InNewFolder) else target.parent
    draft = drafts.begun.enter_context(scratch(folder / f".textdbscan-{secrets.token_hex(8)}"))
    with draft.open("xb") as file:
        if target.exists():
            shutil.copymode(target, draft)
        yield file
    drafts.targets[draft] = target


def _home(target: Path) -> Path:
    """The nearest thing above `target` that exists."""
    return next(parent for parent in target.parents if parent.exists())


def _identity(path: Path) -> tuple[int, int] | None:
    """What every name of one file has in common."""
    return (path.stat().st_dev, path.stat().st_ino) if path.exists() else None


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, such as /dev/null, which must not be replaced."""
    return path.is_char_device() or path.is_fifo()
