"""`--keep`: a rule of the library's, or a column that scores the rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Self

from textdbscan.cli.arguments import UsageError
from textdbscan.corpus.keep import RULES
from textdbscan.corpus.tables import describe
from textdbscan.io.inputs import Extra
from textdbscan.io.read.reader import Cell
from textdbscan.io.read.text import Notify

_SIGNS = {"max": 1, "min": -1}
_NO_VALUE = {
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "<na>",
    "nat",
    "null",
    "none",
    "nil",
    "-",
    "--",
    "–",
    "—",
    "?",
    "\\n",
}
_SLASHED_DATE = re.compile(r"^(\d{4})/(\d\d?)/(\d\d?)\b")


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

    @property
    def extra(self) -> Extra | None:
        return Extra(self.columns[0], "--keep") if self.columns else None

    def argument(self, notify: Notify, cells: Sequence[Cell] = ()) -> str | Iterator[int | None]:
        """The library's `keep`, which reads `cells` only when it is read itself."""
        return self._ranks(cells, notify) if self.columns else self.rule

    def _ranks(self, cells: Sequence[Cell], notify: Notify) -> Iterator[int | None]:
        """In place of the scores, since a float would round a 64-bit id."""
        scores = self._scores(cells, notify)
        ranks = {score: rank for rank, score in enumerate(sorted(set(scores) - {None}))}
        yield from (None if one is None else _SIGNS[self.rule] * ranks[one] for one in scores)

    def _scores(self, cells: Sequence[Cell], notify: Notify) -> list[Any]:
        texts = [str(cell or "").strip() for cell in cells]
        if marks := [text for text in texts if text.lower() in _NO_VALUE]:
            spelled = ", ".join(map(repr, dict.fromkeys(marks)))
            notify(f"in {self.columns[0]}, cells with {spelled} count as empty: {len(marks):,}")
            texts = ["" if text.lower() in _NO_VALUE else text for text in texts]
        parse = _parser_of(next(filter(None, texts), ""))
        scores = []
        for row, text in enumerate(texts):
            try:
                scores.append(parse(text) if text else None)
            except (ValueError, ArithmeticError):
                raise ValueError(
                    f"row {row} has {describe(text)} in {self.columns[0]}. --keep {self.rule} "
                    "needs a column of numbers, or of dates that start with the year; a cell may "
                    "be empty."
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
    dashed = _SLASHED_DATE.sub(lambda date: f"{date[1]}-{date[2]:0>2}-{date[3]:0>2}", text)
    date = datetime.fromisoformat(dashed)
    return date if date.tzinfo else date.replace(tzinfo=UTC)
