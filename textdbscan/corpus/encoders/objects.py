"""Rows for a metric that is a Python function."""

from typing import Any

import numpy as np

from textdbscan.core.objects import Objects
from textdbscan.corpus.encoders.base import Encoder, Numbers
from textdbscan.corpus.tables import describe, is_blank
from textdbscan.runtime.runner import Runner


class ObjectEncoder(Encoder):
    """Anything, as it came. The options for text apply to strings."""

    def encode(self, rows: list[Any], numbers: Numbers, runner: Runner) -> Objects:
        filled = [not is_blank(value) for value in rows]
        if self.changes_text:
            rows = [
                self._units(value, number) if is_filled else value
                for value, number, is_filled in zip(rows, numbers, filled, strict=True)
            ]
        values = np.fromiter(rows, object, len(rows))
        return Objects(values, np.array(numbers, np.int64), np.array(filled, np.int32))

    def _units(self, value: Any, row: int | np.integer) -> str | tuple[str, ...]:
        if not isinstance(value, str):
            raise TypeError(
                f"unit, normalize and truncate are for strings, but row {row} is {describe(value)}"
            )
        units = self._checked(self.units(value), row)
        return units if isinstance(units, str) else tuple(units)
