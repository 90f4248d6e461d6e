"""The package's exception and warnings, and checks that say what an argument may be.

A wrong argument is a plain ValueError or TypeError.
"""

import inspect
import logging
import warnings
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

LOGGER = logging.getLogger("textdbscan")  # the command shows its messages as notices

_OURS = ("textdbscan", "contextlib", "functools")  # the last two only pass our calls on


class InputError(Exception):
    """A file or data set can't be read. The message names the place and the remedy."""


def warn(message: str) -> None:
    """Say that the result may not be what the user meant, at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def check_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number; got {value!r}")
    # By way of its digits, so that NumPy's 32-bit 0.8 stays 0.8.
    return float(str(value)) if hasattr(value, "dtype") else float(value)


def check_count(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number of 1 or more; got {value!r}")
    if not 1 <= int(value) < 1 << 62:
        raise ValueError(f"{name} must be a whole number of 1 or more, below 2**62; got {value}")
    return int(value)


def check_flag(name: str, value: Any) -> bool:
    if isinstance(value, str):  # "false" would be true
        raise TypeError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
    return value
