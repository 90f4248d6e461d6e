"""Compressed files, read and written as plain streams of bytes."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Literal, NamedTuple

Mode = Literal["rb", "wb"]

# What reading a damaged or truncated file raises.
READ_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)


class Codec(NamedTuple):
    signature: bytes  # a pattern for the first bytes of a file
    wrap: Callable[[BinaryIO, Mode], Any]  # the libraries' streams have no type in common


def _gzip(file: BinaryIO, mode: Mode) -> gzip.GzipFile:
    # No name or time in the header, so that equal runs write equal bytes.
    return gzip.GzipFile("", mode, compresslevel=6, fileobj=file, mtime=0)


def _zstd(file: BinaryIO, mode: Mode) -> Any:
    import pyarrow

    if mode == "wb":
        return pyarrow.CompressedOutputStream(file, "zstd")
    return io.BufferedReader(pyarrow.CompressedInputStream(file, "zstd"))


CODECS = {
    ".gz": Codec(rb"\x1f\x8b", _gzip),
    ".bz2": Codec(rb"BZh[1-9]1AY&SY", bz2.BZ2File),
    ".xz": Codec(rb"\xfd7zXZ\x00", lzma.LZMAFile),
    ".zst": Codec(rb"\x28\xb5\x2f\xfd", _zstd),
}


def format_suffix(path: Path) -> str:
    """The suffix that names the format: `.json` for both `a.JSON` and `a.json.gz`."""
    name = Path(path.name.lower())
    return Path(name.stem).suffix if name.suffix in CODECS else name.suffix


@contextmanager
def decompressed(path: Path) -> Iterator[BinaryIO]:
    """Open a file, undoing the compression that its name, or else its first bytes, show."""
    with path.open("rb") as file:
        head = file.peek()
        signed = (codec for codec in CODECS.values() if re.match(codec.signature, head))
        codec = CODECS.get(path.suffix.lower()) or next(signed, None)
        with codec.wrap(file, "rb") if codec else file as stream:
            yield stream


@contextmanager
def compressed(file: BinaryIO, suffix: str) -> Iterator[BinaryIO]:
    """Write to `file` with the compression that `suffix` names, if it names one."""
    codec = CODECS.get(suffix.lower())
    with codec.wrap(file, "wb") if codec else file as stream:
        yield stream
