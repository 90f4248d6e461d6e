"""Normalises strings and splits them into words, in parts that run on every core."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from textdbscan.core.texts import Texts, concatenate, pack
from textdbscan.corpus.encoders.normalizer import Normalizer
from textdbscan.corpus.encoders.vocabulary import Vocabulary
from textdbscan.runtime.runner import Runner

# Characters in a part. A larger one has fewer words to merge; a smaller one stays in the cache.
SMALLEST_PART, LARGEST_PART = 1 << 17, 1 << 21
_ALL = (1 << 31) - 1


def in_units(
    strings: list[str], steps: Sequence[str], words: Vocabulary | None, most: int, runner: Runner
) -> Texts:
    """The first `most` characters of each string, or with a vocabulary, of its words."""
    if words is not None:
        steps = [step for step in steps if step != "space"]  # which changes no word
    elif not steps:
        return pack([string[:most] for string in strings])

    def encode(part: slice) -> tuple[Texts, Vocabulary]:
        texts, own = pack(strings[part]), words if words and words.is_closed else Vocabulary()
        if steps:
            texts = Normalizer(steps).apply(texts, _ALL if words else most)
        return own.split(texts, most) if words else texts, own

    parts, encoded = _parts(strings, runner.threads), []
    # Words are numbered as they first appear, whatever the parts: a work folder relies on it.
    for texts, own in runner.run_in_order(encode, parts) if parts[1:] else map(encode, parts):
        if words and own is not words:
            words.adopt(own, texts)
        encoded.append(texts)
    return concatenate(encoded)


def _parts(strings: list[str], threads: int) -> list[slice]:
    ends = np.cumsum(np.fromiter(map(len, strings), np.int64, len(strings)))
    total = int(ends[-1]) if strings else 0
    size = min(max(total // (2 * threads), SMALLEST_PART), LARGEST_PART)
    cuts = np.unique([0, *np.searchsorted(ends, range(size, total, size)), len(strings)])
    return [slice(*part) for part in pairwise(cuts.tolist())]
