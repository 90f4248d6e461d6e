"""Temporary copies of what can't be read twice as it is: pipes, and the file in a zip archive."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp
from typing import IO
from zipfile import BadZipFile, ZipFile, ZipInfo

from textdbscan.errors import InputError
from textdbscan.io.compression import READ_ERRORS, uncompressed
from textdbscan.io.finding import STDIN_PATH, Location, listed
from textdbscan.io.formats import format_of
from textdbscan.runtime.scratch import scratch

_OFFICE_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}  # a workbook is a zip file too


def spooled(location: Location, stack: ExitStack) -> Location:
    """A pipe is copied to a file, which lasts as long as `stack`."""
    if location.path is None or not location.is_pipe:
        return location
    opened = (
        nullcontext(sys.stdin.buffer) if location.path is STDIN_PATH else location.path.open("rb")
    )
    with opened as pipe, _copying(location):
        return location._replace(path=_copy(pipe, location.relative.name, stack))


def unzipped(location: Location, stack: ExitStack) -> Location:
    """An archive of one file stands for that file."""
    if location.path is None or not _is_zip(location.path):
        return location
    try:
        with ZipFile(location.path) as archive:
            if _OFFICE_PARTS & set(archive.namelist()):
                return location
            member = _only_file(archive, location.name)
            name = Path(PurePosixPath(member.filename).name)
            name = name if format_of(name) else uncompressed(location.relative)
            with archive.open(member) as packed, _copying(location):
                return location._replace(path=_copy(packed, name.name, stack))
    # The last two stand for a password, and for a method that Python lacks.
    except (BadZipFile, *READ_ERRORS, RuntimeError, NotImplementedError) as error:
        raise InputError(
            f"{location.name}: cannot unpack it ({error}). Check that the file is whole, or unpack "
            "it yourself."
        ) from error


def _is_zip(path: Path) -> bool:
    if path.is_dir() or (format_of(path) == "xlsx" and uncompressed(path) == path):
        return False
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")  # the latter if it is empty


def _only_file(archive: ZipFile, name: str) -> ZipInfo:
    members = [
        member
        for member in archive.infolist()
        # macOS adds a hidden twin of each file.
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    if len(members) != 1:
        held = listed(member.filename for member in members) or "nothing"
        raise InputError(f"{name} holds {held}, not one file. Unpack it, and give the folder.")
    return members[0]


def _copy(source: IO[bytes], name: str, stack: ExitStack) -> Path:
    folder = stack.enter_context(scratch(Path(mkdtemp(prefix="textdbscan-"))))
    with (folder / name).open("wb") as file:
        shutil.copyfileobj(source, file)
    return folder / name


@contextmanager
def _copying(location: Location) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{location.name}: cannot copy it to a temporary file ({error.strerror or error}). "
            "Set TMPDIR to a folder with room, or give a plain file."
        ) from error
