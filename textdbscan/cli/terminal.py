"""Printing: users' text stays text, and a reader that leaves early is no error."""

import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from textdbscan.errors import LOGGER
from textdbscan.reports.wording import printable


def is_terminal() -> bool:
    """Whether standard output is."""
    return sys.stdout.isatty()


def show(lines: Iterable[str]) -> None:
    """Print lines that are already printable to standard output."""
    _write(sys.stdout, lines)


def tell(*messages: str) -> None:
    """Print messages for the user to standard error."""
    _write(sys.stderr, map(printable, messages))


@contextmanager
def telling_warnings() -> Iterator[None]:
    """A warning's words are for the user, even under -q. Its place in our source is not."""
    with warnings.catch_warnings(action="default", category=UserWarning):
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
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


@contextmanager
def log_as_notices(notify: Callable[[str], None]) -> Iterator[None]:
    """Show what the library logs. Dask's log stays quiet: its failures come back as errors."""

    class Notices(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            notify(record.getMessage())

    handler, dask_level = Notices(), logging.getLogger("distributed").level
    LOGGER.setLevel(logging.INFO)
    LOGGER.addHandler(handler)
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
        LOGGER.setLevel(logging.NOTSET)
        logging.getLogger("distributed").setLevel(dask_level)
