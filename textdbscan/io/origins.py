"""From the names that a user gives to the files and data sets behind them."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from textdbscan.errors import InputError
from textdbscan.io.formats import File, open_file
from textdbscan.io.options import ReadOptions
from textdbscan.io.reader import Reader
from textdbscan.io.text import Notify
from textdbscan.scratch import scratch

STDIN = "-"
HUB = "hf:"
_STDIN_PATH = Path("/dev/stdin")


class Origin(NamedTuple):
    name: str  # in messages
    path: Path | None  # None on the hub
    relative: Path  # its name within an output folder

    @property
    def is_pipe(self) -> bool:
        if self.path is None or self.path is _STDIN_PATH:  # even a redirected file is read once
            return self.path is not None
        return not (self.path.is_file() or self.path.is_dir())

    @property
    def files(self) -> list[Path]:
        if self.path is None:
            return []
        return sorted(self.path.rglob("*")) if self.path.is_dir() else [self.path]


def find_origins(name: str) -> list[Origin]:
    """What one name stands for. Nothing is read yet, so a slip in the last name costs no time."""
    if name == STDIN:
        return [Origin("stdin", _STDIN_PATH, Path("stdin"))]
    if name.startswith(HUB):
        return [Origin(name, None, Path(re.sub(r"\W+", "-", name.removeprefix(HUB))))]
    path = Path(name)
    if not name or not path.exists():
        raise InputError(
            f"{name}: no such file. Give a file, a folder, hf:OWNER/NAME, or - for standard input."
        )
    if not _permitted(path).is_dir() or _is_saved(path):
        return [Origin(name, path, Path(Path(os.path.abspath(path)).name))]
    if found := [Origin(str(file), file, file.relative_to(path)) for file in _walk(path, ())]:
        return found
    raise InputError(f"{name}: this folder has no files, hidden ones aside.")


def spooled(origin: Origin, stack: ExitStack) -> Origin:
    """A pipe is copied to a file, which can be read twice and lasts as long as `stack`."""
    if origin.path is None or not origin.is_pipe:
        return origin
    opened = nullcontext(sys.stdin.buffer) if origin.path is _STDIN_PATH else origin.path.open("rb")
    try:
        with opened as pipe:
            folder = stack.enter_context(scratch(Path(mkdtemp(prefix="textdbscan-"))))
            with (copy := folder / origin.relative).open("wb") as file:
                shutil.copyfileobj(pipe, file)
    except OSError as error:
        raise InputError(
            f"{origin.name}: cannot copy it to a temporary file ({error.strerror or error}). "
            "Set TMPDIR to a folder with room, or give a file."
        ) from error
    return origin._replace(path=copy)


def open_reader(origin: Origin, options: ReadOptions, notify: Notify) -> Reader:
    if origin.path is not None and origin.path.is_file():
        return open_file(File(origin.path, origin.name, options, notify))

    from textdbscan.io import hub

    return hub.from_disk(origin.path, origin.name) if origin.path else hub.from_hub(origin.name)


def _walk(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    if (real := folder.resolve()) in above:  # a link back to where we are
        return
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if not path.exists():
            raise InputError(f"{path} is a link to nothing. Mend or remove it.")
        if _permitted(path).is_file() or _is_saved(path):
            yield path
        elif path.is_dir():
            yield from _walk(path, (*above, real))


def _is_saved(folder: Path) -> bool:
    """Whether `save_to_disk` wrote this."""
    return (folder / "dataset_dict.json").is_file() or all(
        (folder / name).is_file() for name in ("state.json", "dataset_info.json")
    )


def _permitted(path: Path) -> Path:
    if not os.access(path, os.R_OK):
        raise InputError(f"{path}: no permission to read it. Check its owner and mode.")
    return path
