"""MinHash as it is run to deduplicate: the batch calls of rensa or gaoya, 5-grams.

It has 14 bands of 8 hashes, and estimates the overlap of 5-grams, which is another kind of
similarity than ours.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import textdbscan

BANDS, HASHES_PER_BAND, GRAM = 14, 8, 5
HASHES = BANDS * HASHES_PER_BAND
# Enough to keep rensa's threads busy, without holding every shingle of a corpus at once.
BATCH = 10_000

Shingler = Callable[[str], list[str]]


def by_word(text: str) -> list[str]:
    words = text.split()
    return [" ".join(words[at : at + GRAM]) for at in range(len(words) - GRAM + 1)] or [text]


def by_character(text: str) -> list[str]:
    return [text[at : at + GRAM] for at in range(len(text) - GRAM + 1)] or [text]


def flag_duplicates(texts: list[str], threshold: float) -> list[bool]:
    from rensa import RMinHashLSH

    index = RMinHashLSH(threshold, HASHES, BANDS)
    flags: list[bool] = []
    for matrix in _signatures(texts, by_word):
        flags.extend(index.insert_matrix_and_query_duplicate_flags(matrix, len(flags)))
    return flags


def flag_with_gaoya(texts: list[str], threshold: float) -> list[bool]:
    """It makes its own shingles, on every core. On texts of under five words it is quadratic."""
    from gaoya.minhash import MinHashStringIndex

    index = MinHashStringIndex(
        32, threshold, BANDS, HASHES_PER_BAND, analyzer="word", ngram_range=(GRAM, GRAM)
    )
    flags: list[bool] = []
    for start in range(0, len(texts), BATCH):
        batch = texts[start : start + BATCH]
        rows = range(start, start + len(batch))
        index.par_bulk_insert_docs(list(rows), batch)
        found = zip(rows, index.par_bulk_query(batch), strict=True)
        flags.extend(any(other < row for other in others) for row, others in found)
    return flags


def shares_found(texts: list[str], similarity: float, jobs: int) -> tuple[int, list[float]]:
    """How many pairs of distinct texts match, and the share found by word and by character."""
    texts = list(dict.fromkeys(texts))
    pairs = textdbscan.find_pairs(texts, similarity=similarity, n_jobs=jobs)
    if not len(pairs.left):
        return 0, []
    rows, ends = np.unique(np.concatenate([pairs.left, pairs.right]), return_inverse=True)
    paired, (left, right) = [texts[row] for row in rows], ends.reshape(2, -1)
    shares = []
    for shingler in by_word, by_character:
        hashes = np.concatenate([matrix.to_rows() for matrix in _signatures(paired, shingler)])
        found = np.zeros(len(left), bool)
        for band in np.hsplit(hashes, BANDS):
            buckets = np.unique(band, axis=0, return_inverse=True)[1].ravel()
            found |= buckets[left] == buckets[right]
        shares.append(float(found.mean()))
    return len(left), shares


def _signatures(texts: list[str], shingler: Shingler) -> Iterator[Any]:
    from rensa import RMinHash

    for start in range(0, len(texts), BATCH):
        shingles = list(map(shingler, texts[start : start + BATCH]))
        yield RMinHash.digest_matrix_from_token_sets(shingles, HASHES, seed=0)
