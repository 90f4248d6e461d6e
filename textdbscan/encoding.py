"""Turns rows into the units that are compared."""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from textdbscan.core.texts import Texts, irregular_rows, pack
from textdbscan.normalize import normalized
from textdbscan.rows import describe, is_missing


@dataclass
class TextEncoder:
    """Normalises, splits and truncates. A blank row becomes an empty text."""

    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    # Tokens are numbered, since comparing their hashes would take two of them for one.
    vocabulary: dict[Hashable, int] = field(default_factory=lambda: defaultdict(count().__next__))

    def encode(self, rows: list[Any]) -> Texts:
        irregular = irregular_rows(rows)
        tokens = {row: self._tokens(rows[row], row) for row in irregular}
        if irregular:
            self._check_one_kind(rows, tokens)
            rows = rows.copy()
            for row in irregular:
                rows[row] = ""
        if self.normalize:
            rows = [normalized(text, self.normalize) for text in rows]
        if self.unit == "word":
            rows = [self._numbered(text.split()[: self.truncate]) for text in rows]
        elif self.truncate:
            rows = [text[: self.truncate] for text in rows]
        for row, numbers in tokens.items():
            rows[row] = numbers or ""
        return pack(rows)

    def _numbered(self, tokens: Iterable[Hashable]) -> "array[int] | str":
        return array("I", map(self.vocabulary.__getitem__, tokens)) or ""

    def _tokens(self, value: Any, row: int) -> "array[int] | str":
        if isinstance(value, str) or is_missing(value):
            return ""
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if isinstance(value, bytes | bytearray) or not isinstance(value, Sequence):
            raise TypeError(
                f"row {row} is {describe(value)}; a row must be a string, a sequence of tokens "
                "or None, so convert it first"
            )
        if self.normalize and value:
            raise ValueError(f"normalize applies to strings, but row {row} is {describe(value)}")
        try:
            return self._numbered(value[: self.truncate])
        except TypeError as error:
            raise TypeError(
                f"row {row} is {describe(value)}; tokens must be strings, numbers or other "
                "hashable values"
            ) from error

    def _check_one_kind(self, rows: list[Any], tokens: dict[int, Any]) -> None:
        """Characters and tokens have nothing in common, so a mix of them is a mistake."""
        sequences = [row for row, numbers in tokens.items() if numbers]
        if sequences and len(tokens) < len(rows) and self.unit == "char":
            text = next(row for row in range(len(rows)) if row not in tokens)
            raise TypeError(
                f"row {sequences[0]} is {describe(rows[sequences[0]])}, but row {text} is a "
                "string; rows must be all strings or all sequences of tokens"
            )
