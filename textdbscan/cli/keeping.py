"""`--keep`: a rule of the library's, or a column that scores the rows."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Self

from textdbscan.cli.options import UsageError
from textdbscan.keep import RULES
from textdbscan.rows import describe

_SIGNS = {"max": 1, "min": -1}


@dataclass(frozen=True)
class Keep:
    rule: str
    columns: tuple[str, ...] = ()  # the one that holds the scores, if any

    @classmethod
    def parse(cls, text: str) -> Self:
        rule, _, column = text.partition(":")
        if text in RULES:
            return cls(text)
        if rule in _SIGNS and column:
            return cls(rule, (column,))
        raise UsageError(
            f"--keep must be {', '.join(RULES)}, max:COLUMN or min:COLUMN; got {text!r}"
        )

    def argument(self, cells: Sequence[str | None] = ()) -> str | list[int | None]:
        """The library's `keep`. Scores become ranks, since a float would round a 64-bit id."""
        if not self.columns:
            return self.rule
        scores = self._scores(cells)
        ranks = {score: rank for rank, score in enumerate(sorted(set(scores) - {None}))}
        return [None if score is None else _SIGNS[self.rule] * ranks[score] for score in scores]

    def _scores(self, cells: Sequence[str | None]) -> list[Any]:
        texts = [(cell or "").strip() for cell in cells]
        parse = _parser_of(next(filter(None, texts), ""))
        scores = []
        for row, text in enumerate(texts):
            try:
                scores.append(parse(text) if text else None)
            except (ValueError, ArithmeticError):
                raise ValueError(
                    f"row {row} has {describe(text)} in {self.columns[0]}. --keep {self.rule} "
                    "needs a column of numbers, or one of ISO dates; a cell may be empty."
                ) from None
        return scores


def _parser_of(text: str) -> Callable[[str], Decimal | datetime | None]:
    with suppress(ArithmeticError):
        _number(text)
        return _number
    return _date


def _number(text: str) -> Decimal | None:
    number = Decimal(text)
    return None if number.is_nan() else number


def _date(text: str) -> datetime:
    date = datetime.fromisoformat(text)
    return date if date.tzinfo else date.replace(tzinfo=UTC)
