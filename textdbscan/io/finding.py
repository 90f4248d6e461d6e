"""From the names that a user gives to the files and data sets behind them."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from textdbscan.errors import InputError
from textdbscan.io.formats import format_of
from textdbscan.io.read.text import Notify

STDIN = "-"
HUB = "hf:"
STDIN_PATH = Path("/dev/stdin")

_MAX_NAMED = 5
_DESCRIPTION = re.compile(r"(readme|licen[cs]e|copying)([-.].*)?|.*\.(md|markdown)|_[^=]*", re.I)
_METADATA = ("dataset_info.json", "dataset_infos.json", "dataset_dict.json")  # of `datasets`


class Location(NamedTuple):
    """Where one input is."""

    name: str  # in messages
    path: Path | None  # None on the hub
    relative: Path  # its name within an output folder
    is_found: bool = False  # in a folder or by a pattern, and not by its own name

    @property
    def is_pipe(self) -> bool:
        if self.path is None or self.path is STDIN_PATH:  # even a redirected file is read once
            return self.path is not None
        return not (self.path.is_file() or self.path.is_dir())

    @property
    def files(self) -> list[Path]:
        if self.path is None:
            return []
        return sorted(self.path.rglob("*")) if self.path.is_dir() else [self.path]


def split_column(name: str) -> tuple[str, str | None]:
    """PATH#COLUMN as its two parts. A file or pattern of that very name wins."""
    if name.startswith(HUB):
        path, _, column = name.partition("#")
        return path, column or None
    if "#" in name and not _names_something(name):
        for at in reversed([match.start() for match in re.finditer("#.", name)]):
            if _names_something(name[:at]):
                return name[:at], name[at + 1 :]
    return name, None


def _names_something(name: str) -> bool:
    return name == STDIN or (bool(name) and (os.path.exists(name) or bool(_matching(name))))


def find_locations(name: str) -> list[Location]:
    """What one name stands for. Nothing is read yet, so a slip in the last name costs no time."""
    if name == STDIN:
        return [Location("stdin", STDIN_PATH, Path("stdin"))]
    if name.startswith(HUB):
        return [Location(name, None, Path(re.sub(r"\W+", "-", name.removeprefix(HUB))))]
    path = Path(name)
    if not name or not path.exists():
        if found := _matching(name):
            return found
        raise InputError(
            f"{name}: no such file. Give a file, a folder, a pattern that matches some, "
            "hf:OWNER/NAME, or - for standard input."
        )
    if not _permitted(path).is_dir() or _is_saved(path):
        return [Location(name, path, Path(Path(os.path.abspath(path)).name))]
    if found := _within(path, _walk([path], ())):
        return found
    raise InputError(f"{name}: this folder has no files, hidden ones aside.")


def without_descriptions(locations: list[Location], notify: Notify) -> list[Location]:
    """Of the files that one name stands for, leave out those that only describe its tables."""
    data = [one for one in locations if not (one.is_found and _describes(one.relative))]
    if len(data) == len(locations) or not any(map(_is_table, data)):
        return locations
    kept = set(data)
    skipped = listed(location.name for location in locations if location not in kept)
    notify(f"skipped what describes the data: {skipped}. To read such a file, give its own name.")
    return data


def listed(names: Iterable[str]) -> str:
    names = list(names)
    more = len(names) - _MAX_NAMED
    return ", ".join(names[:_MAX_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _matching(pattern: str) -> list[Location]:
    fixed = Path(*takewhile(lambda part: not glob.has_magic(part), Path(pattern).parts))
    matches = sorted(map(Path, glob.glob(pattern, recursive=True)))
    files = dict.fromkeys(_walk(matches, ()))  # ** matches both a folder and what is in it
    return _within(
        fixed, (file for file in files if not any(map(files.__contains__, file.parents)))
    )


def _within(folder: Path, files: Iterable[Path]) -> list[Location]:
    return [Location(str(file), file, file.relative_to(folder), is_found=True) for file in files]


def _walk(paths: Iterable[Path], above: tuple[Path, ...]) -> Iterator[Path]:
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} is a link to nothing. Mend or remove it.")
        if _permitted(path).is_file() or _is_saved(path):
            yield path
        elif path.is_dir() and (real := path.resolve()) not in above:  # a link may lead back
            visible = (entry for entry in path.iterdir() if not entry.name.startswith("."))
            yield from _walk(sorted(visible), (*above, real))


def _describes(relative: Path) -> bool:
    if relative.name in _METADATA or any(re.fullmatch("_[^=]*", p) for p in relative.parts[:-1]):
        return True
    return format_of(relative) in (None, "txt") and bool(_DESCRIPTION.fullmatch(relative.name))


def _is_table(location: Location) -> bool:
    return format_of(location.relative) not in (None, "txt") or Path(location.name).is_dir()


def _is_saved(folder: Path) -> bool:
    """Whether `save_to_disk` wrote this."""
    return (folder / "dataset_dict.json").is_file() or all(
        (folder / name).is_file() for name in ("state.json", "dataset_info.json")
    )


def _permitted(path: Path) -> Path:
    if not os.access(path, os.R_OK):
        raise InputError(f"{path}: no permission to read it. Check its owner and mode.")
    return path
