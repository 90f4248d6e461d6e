"""The edits between two cells, marked for a reader: whole words, or the letters of a typo.

They show what differs in the cells as they came, and need not be the fewest edits.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from rapidfuzz.distance import Indel, Postfix, Prefix

from textdbscan.corpus.encoders.base import MOST_UNITS
from textdbscan.options import Options
from textdbscan.reports.records import spelled

# Aligning takes a bit for each pair of tokens. Past this, what lies between the common start and
# the common end is one change.
_MAX_TOKEN_PAIRS = 20_000**2
# An equal stretch up to this long is chance if the changes on both sides are longer.
_CHANCE = 4
# A word that changed more than this, or in more places, is easier to read whole.
_TYPO_SIMILARITY = 0.75
_CHARS_PER_TYPO = 10
# Characters that stay in view on each side of a fold, and the fewest worth folding.
_CONTEXT = 60
_MIN_FOLD = 80

# A number, a word, a run of space, or else one character: punctuation, and Chinese and Japanese,
# which put no space between words. `\w` would break Hindi at each vowel sign.
_TOKEN = re.compile(
    r"\d+(?:[.,]\d+)+|[^\s!-/:-@\[-`{-~\u2010-\u2027\u3000-\u9fff\uff00-\uff65]+|\s+|."
)
_WORD = re.compile(r"\S+|\s+")
_DIGIT = re.compile(r"\d")


class Piece(NamedTuple):
    kind: Literal["same", "removed", "added", "folded", "around"]
    text: str


def marked(base: object, text: object, options: Options) -> list[Piece]:
    """`text`, with what it lacks of `base` put in as "removed" and what it adds as "added"."""
    # A row that was truncated for comparing may be of any length.
    old, new = ((spelled(cell) or "")[:MOST_UNITS] for cell in (base, text))
    if old == new:
        return [Piece("same", new)] if new else []
    by_char = options.unit == "char" and isinstance(text, str)
    split = (_TOKEN if by_char else _WORD).findall
    stretches = _aligned(split(old), split(new))
    if by_char:
        stretches = [part for stretch in stretches for part in _narrowed(*stretch)]
    pieces: list[Piece] = []
    for before, after in stretches:
        if before != after and (by_char or before.split() != after.split()):
            pieces += [Piece("removed", before)] if before else []
            pieces += [Piece("added", after)] if after else []
        elif pieces and pieces[-1].kind == "same":
            pieces[-1] = Piece("same", pieces[-1].text + after)
        elif after:
            pieces.append(Piece("same", after))
    return pieces


def folded(pieces: Sequence[Piece]) -> list[Piece]:
    """The pieces, with long equal stretches "folded" but for their two ends."""
    result = []
    for piece in pieces:
        kind, text = piece
        if kind != "same" or len(text) < 2 * _CONTEXT + _MIN_FOLD:
            result.append(piece)
            continue
        # Between words, if there is a space near.
        start = text.rfind(" ", _CONTEXT // 2, _CONTEXT) + 1 or _CONTEXT
        end = text.find(" ", -_CONTEXT, -_CONTEXT // 2)
        end = end if end > 0 else -_CONTEXT
        result += [
            Piece("same", text[:start]),
            Piece("folded", text[start:end]),
            Piece("same", text[end:]),
        ]
    return result


def _aligned(old: list[str], new: list[str]) -> list[tuple[str, str]]:
    """Both texts, cut into stretches that are in turn equal and changed."""
    stretches: list[tuple[str, str]] = []
    i = j = 0
    for old_start, new_start, size in _matches(old, new):
        before, after = "".join(old[i:old_start]), "".join(new[j:new_start])
        if len(stretches) > 1 and (before or after):
            same = stretches[-1][0]
            shorter = min(max(map(len, stretches[-2])), max(len(before), len(after)))
            if same.isspace() or len(same) <= min(_CHANCE, shorter - 1):
                (earlier, later), _ = stretches[-2:]
                before, after = earlier + same + before, later + same + after
                del stretches[-2:]
        if before or after:
            stretches.append((before, after))
        i, j = old_start + size, new_start + size
        if same := "".join(old[old_start:i]):
            stretches.append((same, same))
    return stretches


def _matches(old: list[str], new: list[str]) -> Iterable[Iterable[int]]:
    """Where each equal run starts in both, and its length. The last ends where both do."""
    if len(old) * len(new) > _MAX_TOKEN_PAIRS:
        head = Prefix.similarity(old, new)
        tail = Postfix.similarity(old[head:], new[head:])
        if (len(old) - head - tail) * (len(new) - head - tail) > _MAX_TOKEN_PAIRS:
            return [(0, 0, head), (len(old) - tail, len(new) - tail, tail)]
    return [(run.a, run.b, run.size) for run in Indel.editops(old, new).as_matching_blocks()]


def _narrowed(old: str, new: str) -> list[tuple[str, str]]:
    """A change, cut down to its letters if it is a typo. Numbers are read whole."""
    if (
        old != new
        and len(old) * len(new) <= _MAX_TOKEN_PAIRS
        and Indel.normalized_similarity(old, new) >= _TYPO_SIMILARITY
        and not _DIGIT.search(old + new)
    ):
        stretches = _aligned(_letters(old), _letters(new))
        if sum(before != after for before, after in stretches) <= 1 + len(old) // _CHARS_PER_TYPO:
            return stretches
    return [(old, new)]


def _letters(text: str) -> list[str]:
    """Characters with their combining marks, which can't be shown apart."""
    letters: list[str] = []
    for char in text:
        if letters and unicodedata.category(char).startswith("M"):
            letters[-1] += char
        else:
            letters.append(char)
    return letters
