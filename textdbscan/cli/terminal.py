"""Printing: users' text stays text, and a reader that leaves early is no error."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

# Characters that a terminal obeys rather than shows: controls, line separators and bidirectional
# overrides. Also lone surrogates, which it can't be sent. Joiners stay: emoji and Persian use them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text on one line, with control characters escaped as in Python."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def show(lines: Iterable[str]) -> None:
    """Print lines that are already printable to standard output."""
    _write(sys.stdout, lines)


def tell(*messages: str) -> None:
    """Print messages for the user to standard error."""
    _write(sys.stderr, map(printable, messages))


@contextmanager
def warnings_as_notices(notify: Callable[[str], None]) -> Iterator[None]:
    """A warning's words are for the user; its place in our source is not."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: notify(f"warning: {message}")
        yield


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    try:
        stream.writelines(f"{line}\n" for line in lines)
        stream.flush()
    except OSError as error:
        # Python flushes once more at exit, and would fail again with a traceback.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise
