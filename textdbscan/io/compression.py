"""Compressed files, read and written as plain streams of bytes."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

# What reading a damaged or truncated file raises.
READ_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError)

ZIP = ".zip"  # not a codec: its file is unpacked before it is read, since it may be of any format

_INPUT_BYTES = 1 << 16
# `zstd --long=31`, in which large dumps come, looks back further than decoders allow by default.
_LONGEST_WINDOW: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}


class _Streams(io.RawIOBase):
    """All the streams of a file, between which only zeros may stand.

    Python's own readers take a later stream that they can't decode for garbage, and end quietly.
    """

    def __init__(self, new_decoder: Callable[[], Any], file: BinaryIO) -> None:
        self._new_decoder, self._file = new_decoder, file
        self._decoder = new_decoder()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            data = b""
            if self._decoder.eof:
                if not (data := self._after_padding(self._decoder.unused_data)):
                    return 0
                self._decoder = self._new_decoder()
            elif self._decoder.needs_input and not (data := self._file.read(_INPUT_BYTES)):
                raise EOFError("it ends within a compressed stream")
            if plain := self._decoder.decompress(data, len(buffer)):
                buffer[: len(plain)] = plain
                return len(plain)

    def _after_padding(self, data: bytes) -> bytes:
        while not (rest := data.lstrip(b"\0")) and (data := self._file.read(_INPUT_BYTES)):
            pass
        return rest


class Codec(NamedTuple):
    signature: bytes  # a pattern for the first bytes of a file
    reader: Callable[[BinaryIO], Any]  # the libraries' streams have no type in common
    writer: Callable[[BinaryIO], Any]


def _reader(new_decoder: Callable[[], Any]) -> Callable[[BinaryIO], Any]:
    return lambda file: io.BufferedReader(_Streams(new_decoder, file))


def _zstd_writer(file: BinaryIO) -> Any:
    import pyarrow

    return pyarrow.CompressedOutputStream(file, "zstd")


_GZIP = Codec(
    rb"\x1f\x8b",
    lambda file: gzip.GzipFile(mode="rb", fileobj=file),
    # No name or time in the header, so that equal runs write equal bytes.
    lambda file: gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0),
)
_ZSTD = Codec(
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # a frame of data, or one to skip
    _reader(partial(zstd.ZstdDecompressor, options=_LONGEST_WINDOW)),
    _zstd_writer,
)
CODECS = {
    ".gz": _GZIP,
    ".bz2": Codec(
        rb"BZh[1-9]1AY&SY", _reader(bz2.BZ2Decompressor), partial(bz2.BZ2File, mode="wb")
    ),
    ".xz": Codec(
        rb"\xfd7zXZ\x00", _reader(lzma.LZMADecompressor), partial(lzma.LZMAFile, mode="wb")
    ),
    ".zst": _ZSTD,
    ".zstd": _ZSTD,
}


def uncompressed(path: Path) -> Path:
    """The name without the suffix of a compression, if it has one."""
    return path.with_suffix("") if path.suffix.lower() in (*CODECS, ZIP) else path


def format_suffix(path: Path) -> str:
    """The suffix that names the format: `.json` for both `a.JSON` and `a.json.gz`."""
    return uncompressed(path).suffix.lower()


@contextmanager
def decompressed(path: Path) -> Iterator[BinaryIO]:
    """Open a file, undoing the compression that its name, or else its first bytes, show."""
    with path.open("rb") as file:
        head = file.peek()
        signed = (codec for codec in CODECS.values() if re.match(codec.signature, head))
        codec = CODECS.get(path.suffix.lower()) or next(signed, None)
        # Shards without rows are often files without bytes.
        is_empty = not head and codec in (_GZIP, _ZSTD)
        with codec.reader(file) if codec and not is_empty else file as stream:
            yield stream


@contextmanager
def compressed(file: BinaryIO, name: Path, format: str | None) -> Iterator[Any]:
    """Write to `file` with the compression that `name` asks for, if any."""
    if name.suffix.lower() == ZIP:
        member = ZipInfo(name.stem + (f".{format}" if format and not format_suffix(name) else ""))
        member.compress_type, member.external_attr = ZIP_DEFLATED, 0o644 << 16
        with ZipFile(file, "w") as archive, archive.open(member, "w", force_zip64=True) as stream:
            yield stream
    else:
        codec = CODECS.get(name.suffix.lower())
        with codec.writer(file) if codec else file as stream:
            yield stream
