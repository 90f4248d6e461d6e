"""The package's own exception. A wrong argument is a plain ValueError or TypeError."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(Exception):
    """A file or data set can't be read. The message names the place and the remedy."""


@contextmanager
def starting_threads() -> Iterator[None]:
    """A thread with no room for its stack is a MemoryError, and not Python's bare RuntimeError."""
    try:
        yield
    except RuntimeError as error:
        if str(error) != "can't start new thread":
            raise
        raise MemoryError("no room for another thread: lower n_jobs, or free memory") from error
