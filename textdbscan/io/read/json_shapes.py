"""Telling an array of rows from JSON Lines, and both from what only looks like them."""

import json
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from textdbscan.corpus.values import DECODER, NESTED, lookup, text_length
from textdbscan.errors import InputError
from textdbscan.io.read.json_rows import JsonArray, JsonLines, JsonRows
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import TEXT
from textdbscan.io.read.text import Text

RECORDS = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')  # how objects start, or an array of them

_INDENTED_STRINGS = re.compile(r'\s*\[\s*\n\s+"')
# An indented object is read this far, in chunks, to tell the user where its rows are.
_PEEKED_CHUNKS = 1024


def holds_records(head: str) -> bool:
    """Whether a file that starts so is JSON, and not lines of which the first happens to be."""
    if not RECORDS.match(head):
        return bool(_INDENTED_STRINGS.match(head))
    first, *rest = (line.strip() for line in head.strip().split("\n"))
    if first.startswith("["):
        return not (rest and first.endswith("]"))
    return _is_unfinished(first) or 2 * sum(line[:1] in "{" for line in rest) >= len(rest)


def open_json(text: Text, options: ReadOptions, named_lines: bool = False) -> JsonRows:
    """Many files that are called .json hold JSON Lines, and some called .jsonl an array."""
    head, lenient = text.head().lstrip(), options.bad_lines != "error"
    if named_lines and (not RECORDS.match(head) or (lenient and head[0] == "{")):
        return JsonLines(text, lenient)
    if not head.startswith(("{", '"')):
        return JsonArray(text)
    if _is_unfinished(head.partition(text.end)[0].rstrip()) and text.end in head:
        raise _one_object(text, _peek(text))
    rows = JsonLines(text, lenient)
    if not named_lines and (lone := rows.lone_object) and _wraps_rows(lone, options.columns):
        raise _one_object(text, lone)
    return rows


def _is_unfinished(line: str) -> bool:
    return line.endswith(("{", "[", ","))


def _wraps_rows(lone: dict[str, Any], columns: Sequence[str]) -> bool:
    """Whether an object's text lies deeper down, unless the user has shown where its own is."""
    numbered = {str(number): value for number, value in enumerate(lone.values(), 1)}
    wanted = [lookup(lone | numbered, column, []) for column in columns or [TEXT]]
    if not any(isinstance(value, NESTED) for value in wanted):
        return False
    own = sum(len(value) for value in lone.values() if type(value) is str)
    return text_length(lone) > 2 * own


def _peek(text: Text) -> Any:
    with suppress(ValueError, RecursionError):
        return DECODER.decode("".join(islice(text.chunks(), _PEEKED_CHUNKS)))
    return None


def _one_object(text: Text, lone: dict[str, Any] | None) -> InputError:
    def jq(program: str) -> str:
        return f"`jq -c {shlex.quote(program)} {shlex.quote(text.name)} > rows.jsonl`"

    key = max(lone or {}, key=lambda key: text_length((lone or {})[key]), default="")
    rows = (lone or {}).get(key)
    if lone is None:
        remedy = f"If its rows are under data, run {jq('.data[]')}; if it is one, {jq('.')}"
    elif not _wraps_rows(lone, ()):
        remedy = f"If it is one row, put it on one line: {jq('.')}"
    elif isinstance(rows, list) and not any(isinstance(row, list) for row in rows):
        remedy = f"Save the rows within it: {jq(f'.{json.dumps(key)}[]')}"
    else:
        remedy = "If pandas wrote it, save it with orient='records'"
        if isinstance(rows, dict) and not all(map(str.isdecimal, rows)):  # else a column, by row
            remedy += f". If each of its members is a row, run {jq('.[]')}"
    return InputError(f"{text.name}:1: holds one object, not an array of rows. {remedy}.")
