"""What a user may say about how to read the inputs."""

import codecs
from dataclasses import dataclass

from textdbscan.errors import check_choice, check_flag
from textdbscan.options.combinations import check_together


class Name(str):
    """A column's own name, which stands for no position even if it is a number."""

    __slots__ = ()


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to detection. Values are checked, and respelled in one way."""

    columns: tuple[str, ...] = ()  # names, or numbers from 1
    format: str | None = None  # a key of FORMATS
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    whole_files: bool = False
    sheet: str | None = None
    bad_lines: str = "error"
    role: tuple[str, ...] = ()
    aligned: bool = False
    vectors: bool = False  # whether those are what is compared

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        check_flag("header", self.header)
        check_flag("whole_files", self.whole_files)
        check_choice("--bad-lines", self.bad_lines, ("error", "keep", "drop"))
        if any(column == "0" and not isinstance(column, Name) for column in self.columns):
            raise ValueError("--column counts from 1, got 0")
        if self.encoding is not None:
            object.__setattr__(self, "encoding", _encoding(self.encoding))
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _delimiter(self.delimiter))
        dialect = self.format or self.delimiter or self.header is not None
        check_together(aligned=self.aligned, whole_files=self.whole_files, dialect=dialect)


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
