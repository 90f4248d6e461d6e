"""Checks of single arguments. Each says what is accepted and what came."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any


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


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
    return value
