"""What a user may say about how to read the inputs."""

import codecs
from dataclasses import dataclass

from textdbscan.io.formats import FORMATS, format_named


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to detection. Values are checked, and respelled in one way."""

    columns: tuple[str, ...] = ()  # names, or numbers from 1
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    whole_files: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        if "0" in self.columns:
            raise ValueError("--column counts from 1, got 0")
        if self.format is not None:
            object.__setattr__(self, "format", _format(self.format))
        if self.encoding is not None:
            object.__setattr__(self, "encoding", _encoding(self.encoding))
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _delimiter(self.delimiter))
        if self.whole_files and (self.format or self.delimiter or self.header is not None):
            raise ValueError(
                "--whole-files reads each file as one text: drop --format, --delimiter and --header"
            )


def _format(name: str) -> str:
    if known := format_named(name):
        return known
    raise ValueError(f"--format must be one of {', '.join(FORMATS)}; got {name!r}")


def _encoding(name: str) -> str:
    try:
        "".encode(name)  # unlike a look-up, this refuses codecs that are not for text
    except (LookupError, ValueError):
        raise ValueError(f"--encoding must be a name such as cp1252, got {name!r}") from None
    return codecs.lookup(name).name.removesuffix("-sig")  # a mark is always looked for


def _delimiter(typed: str) -> str:
    delimiter = "\t" if typed.lower() in ("tab", r"\t") else typed
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise ValueError(f"--delimiter must be one character such as ; or tab, got {typed!r}")
    return delimiter
