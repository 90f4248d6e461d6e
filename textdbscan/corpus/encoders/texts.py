"""Strings and tokens become texts of units."""

from array import array
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from textdbscan.core.texts import Texts, concatenate, irregular_rows, pack
from textdbscan.corpus.encoders.base import Encoder, Numbers
from textdbscan.corpus.encoders.normalize import without
from textdbscan.corpus.encoders.units import in_units
from textdbscan.corpus.encoders.vocabulary import Vocabulary
from textdbscan.corpus.tables import describe, is_blank
from textdbscan.runtime.runner import Runner


@dataclass
class TextEncoder(Encoder):
    """Strings, or sequences of tokens."""

    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    _kinds: set[type] = field(default_factory=set)  # of what the processor has returned

    def encode(self, rows: list[Any], numbers: Numbers, runner: Runner) -> Texts:
        tokens = {row: self._tokens(rows[row], numbers[row]) for row in irregular_rows(rows)}
        if tokens and not self.processor:
            self._check_one_kind(rows, tokens, numbers)
        if self.changes_text and not self.processor:
            return self._compiled(rows, tokens, numbers, runner)
        if tokens:
            rows = rows.copy()
        for row, ids in tokens.items():
            rows[row] = ids
        if self.processor:
            rows = [
                tokens[row] if row in tokens else self._text(rows[row], numbers[row])
                for row in range(len(rows))
            ]
        elif max(map(len, rows), default=0) > self.most_units:
            rows = list(map(self._checked, rows, numbers))
        return pack(rows)

    def _compiled(
        self, rows: list[Any], tokens: dict[int, Any], numbers: Numbers, runner: Runner
    ) -> Texts:
        """What `units` gives for each string, on every core."""
        strings = rows.copy()
        for row in tokens:
            strings[row] = ""
        if self.ignore:
            strings = [without(text, self.ignore) for text in strings]
        if max(map(len, strings), default=0) > self.most_units:
            strings = list(map(self._enough_of, strings))
        words = self.vocabulary if self.unit == "word" else None
        most = min(self.truncate or self.most_units + 1, self.most_units + 1)
        texts = in_units(strings, self.normalize, words, most, runner)
        if texts.lengths.max(initial=0) > self.most_units:
            raise self._too_long(numbers[int(texts.lengths.argmax())], words is None)
        if not any(tokens.values()):
            return texts
        places = np.arange(len(rows))
        places[list(tokens)] = len(rows) + np.arange(len(tokens))
        return concatenate([texts, pack(list(tokens.values()))]).take(places).compact()

    def _text(self, text: str, row: int | np.integer) -> "array[int] | str":
        return self._packable(self._checked(self.units(text), row))

    def _packable(self, units: str | list[Any]) -> "array[int] | str":
        if self.processor:
            self._kinds.add(str if isinstance(units, str) else list)
            if len(self._kinds) > 1:
                raise TypeError("processor must return only strings, or only sequences of tokens")
        return units if isinstance(units, str) else self._numbered(units)

    def _numbered(self, tokens: Iterable[Hashable]) -> "array[int] | str":
        numbered = self.vocabulary.numbered(tokens)
        if numbered and self.splitter:
            # It would take the tokens whose numbers are those of white space for that.
            raise ValueError(
                f"{self.splitter} splits words itself, so it takes no tokens: give strings"
            )
        return numbered or ""

    def _tokens(self, value: Any, row: int | np.integer) -> "array[int] | str":
        if is_blank(value):
            return ""
        if isinstance(value, np.ndarray):
            value = value.tolist()
        is_sequence = isinstance(value, Sequence) and not isinstance(value, bytes | bytearray)
        if not is_sequence and not self.processor:
            raise TypeError(
                f"row {row} is {describe(value)}; a row must be a string, a sequence of tokens, "
                "a conversation or None, so convert it first, or name its column"
            )
        if (self.normalize or self.ignore) and value:
            option = "normalize" if self.normalize else "ignore"
            raise ValueError(f"{option} applies to strings, but row {row} is {describe(value)}")
        if self.processor and (value or not is_sequence):
            return self._packable(self._checked(self._cut(self._processed(value)), row))
        try:
            return self._checked(self._numbered(islice(value, self.truncate)), row)
        except TypeError as error:
            raise TypeError(
                f"row {row} is {describe(value)}; tokens must be strings, numbers or other "
                "hashable values"
            ) from error

    def _check_one_kind(self, rows: list[Any], tokens: dict[int, Any], numbers: Numbers) -> None:
        """Characters and tokens have nothing in common, so a mix of them is a mistake."""
        sequences = [row for row, ids in tokens.items() if ids]
        if sequences and len(tokens) < len(rows) and self.unit == "char":
            text = next(row for row in range(len(rows)) if row not in tokens)
            raise TypeError(
                f"row {numbers[sequences[0]]} is {describe(rows[sequences[0]])}, but row "
                f"{numbers[text]} is a string; rows must be all strings or all sequences of tokens"
            )
