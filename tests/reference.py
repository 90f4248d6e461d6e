"""Plain versions of what the package does quickly, and seeded texts to try both on."""

import gzip
import random
from fractions import Fraction

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

ALPHABETS = {
    "binary": "ab",
    "dna": "acgt",
    "latin": "etaoin shrdlucmfwypé",
    "scripts": "aб中文🙂\0\ud83dकि א",
    "large": "".join(map(chr, range(0x4E00, 0x5200))),
}


def families(seed, count, lengths, alphabet="latin", change=0.3):
    """Texts of which most are edits or copies of earlier ones, on both sides of any threshold."""
    rng, letters, texts = random.Random(seed), ALPHABETS[alphabet], []
    while len(texts) < count:
        if not texts or rng.random() < 0.25:
            text = rng.choices(letters, k=rng.randint(*lengths))
        else:
            text = list(rng.choice(texts))
            for _ in range(rng.randint(0, 1 + int(change * len(text)))):
                at, new = rng.randint(0, len(text)), rng.choice(letters)
                old = text[at : at + 2]
                text[at : at + 2] = rng.choice([old[1:], [new, *old], [new, *old[1:]], old[::-1]])
        texts.append("".join(text))
    return texts


def lines(path):
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode().split("\n")[:-1]


def is_blank(row):
    return row is None or not (row.strip() if isinstance(row, str) else len(row))


def gaps(rows, similarity=None, eps=None):
    """How close each pair of rows is, less being closer, and infinity where they don't match."""
    texts = ["" if is_blank(row) else row for row in rows]
    distances = process.cdist(texts, texts, scorer=Levenshtein.distance, dtype=np.int64)
    lengths = np.array([len(text) for text in texts], int)
    return gaps_within(distances, np.maximum.outer(lengths, lengths), lengths > 0, similarity, eps)


def gaps_within(distances, scales, filled, similarity=None, eps=None):
    if eps is not None:
        close, gap = distances <= eps, distances
    else:
        slack = 1 - Fraction(str(0.8 if similarity is None else similarity))
        close = distances * slack.denominator <= scales * slack.numerator
        gap = distances / np.maximum(scales, 1)
    return np.where(close & np.outer(filled, filled), gap, np.inf)


def dbscan(gaps, min_samples=2, weights=None):
    """Labels and core flags, as the definition gives them."""
    near = np.isfinite(gaps)
    core = near @ (np.ones(len(near)) if weights is None else weights) >= min_samples
    groups = np.full(len(near), -1)
    for seed in np.flatnonzero(core):
        reached = [seed] if groups[seed] < 0 else []
        while len(reached):
            groups[reached] = seed
            reached = np.flatnonzero(near[reached].any(0) & core & (groups < 0))
    for row in np.flatnonzero(~core & (near & core).any(1)):
        groups[row] = groups[np.where(core, gaps[row], np.inf).argmin()]
    numbers = {}
    return [-1 if g < 0 else numbers.setdefault(g, len(numbers)) for g in groups], core.tolist()


def answer(result):
    return result.labels.tolist(), result.core.tolist()


def greedy(gaps, order, rows):
    """For each removed row, the kept row that it names."""
    kept, named, first_copy = [], {}, {}
    for row in order:
        first = first_copy.setdefault(rows[row], row)
        if not np.isfinite(gaps[row, kept]).any():
            kept.append(row)
        elif first != row:
            named[row] = named.get(first, first)
        else:
            named[row] = kept[gaps[row, kept].argmin()]
    return named
