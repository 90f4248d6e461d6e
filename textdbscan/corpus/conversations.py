"""Conversations, and the text of them that is compared."""

from array import array
from bisect import bisect_left
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from textdbscan.corpus.values import Element, Gathered

_ALIASES = {"human": "user", "gpt": "assistant"}


class Joined(str):
    """Several texts, joined by line feeds."""

    __slots__ = ()


class Conversation(Joined):
    """`turns` has the role and the length of each text."""

    __slots__ = ("turns",)
    turns: list[tuple[str, int]]


def role_named(name: str) -> str:
    name = name.lower()
    return _ALIASES.get(name, name)


def is_turn(value: Any) -> bool:
    return isinstance(value, Mapping) and (
        ("role" in value and "content" in value) or ("from" in value and "value" in value)
    )


def is_conversation(value: Any) -> bool:
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        # Its first element tells, so that a long row of tokens is not searched.
        return len(value) > 0 and isinstance(value[0], Mapping) and any(map(is_turn, value))
    return is_turn(value)


def spoken(value: Any, roles: Collection[str]) -> Conversation:
    """Without `roles`, all turns but the system's. A path takes what it names, those too."""
    texts, turns = [], []
    is_named = isinstance(value, Gathered | Element)
    for number, turn in enumerate([value] if isinstance(value, Mapping) else value):
        name = (turn.get("role") or turn.get("from")) if isinstance(turn, Mapping) else None
        if not isinstance(name, str):
            raise ValueError(f"has no role in turn {number}: give each turn a role and a content")
        role = role_named(name)
        if (role in roles) if roles else (is_named or role != "system"):
            content = turn.get("content")
            parts = _parts(turn.get("value") if content is None else content, number)
            if parts:
                texts.append("\n".join(parts))
                turns.append((role, len(texts[-1])))
    conversation = Conversation("\n".join(texts))
    conversation.turns = turns
    return conversation


def _parts(content: Any, number: int) -> list[str]:
    """A picture, or a call of a tool, has no text."""
    if content is None or isinstance(content, str | int | float):
        return [] if content is None or content != content else [str(content)]
    if isinstance(content, Mapping) and ("text" in content or "type" in content):
        return _parts(content.get("text"), number)
    if isinstance(content, list | tuple | np.ndarray):
        return [text for part in content for text in _parts(part, number)]
    raise ValueError(f"has no string, nor parts with a text, in turn {number}: make it one")


class Turns:
    """Who says which part of each conversation of a column, in a few bytes a turn."""

    def __init__(self) -> None:
        self._rows, self._lengths, self._roles = array("i"), array("i"), array("i")
        self._codes: dict[str, int] = {}

    def __bool__(self) -> bool:
        return bool(self._rows)

    def add(self, row: int, conversation: Conversation) -> None:
        """Rows come in order."""
        for role, length in conversation.turns:
            self._rows.append(row)
            self._lengths.append(length)
            self._roles.append(self._codes.setdefault(role, len(self._codes)))

    def of(self, row: int, text: str) -> list[dict[str, str]]:
        """Empty for a row that is no conversation."""
        turns, start, names = [], 0, list(self._codes)
        for at in range(bisect_left(self._rows, row), bisect_left(self._rows, row + 1)):
            content = text[start : start + self._lengths[at]]
            turns.append({"role": names[self._roles[at]], "content": content})
            start += len(content) + 1
        return turns
