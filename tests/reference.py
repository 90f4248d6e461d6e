"""Plain versions of what the package does quickly, and seeded texts to try both on."""

import gzip
import random
from fractions import Fraction
from itertools import product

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


def documents(seed, count, length, alphabet="latin"):
    """Long texts that share boilerplate, and copies with edits and with blocks moved or changed."""
    rng, letters, texts = random.Random(seed), ALPHABETS[alphabet], []
    boilerplate = [rng.choices(letters, k=length // 5) for _ in range(5)]
    while len(texts) < count:
        if not texts or rng.random() < 0.2:
            parts = [[part, rng.choices(letters, k=len(part))] for part in boilerplate]
            texts.append("".join(unit for pair in parts for unit in rng.choice([pair[0], *pair])))
            continue
        text = list(rng.choice(texts))
        for _ in range(rng.choice([0, 0, 1, 3])):
            at, size = rng.randint(0, len(text)), rng.randint(1, length // 12)
            block, text[at : at + size] = text[at : at + size], []
            at = rng.choice([at, rng.randint(0, len(text))])
            text[at:at] = rng.choice([block, block * 2, [], rng.choices(letters, k=size)])
        for _ in range(rng.choice([1, length // 100, length // 8])):
            at = rng.randint(0, len(text))
            text[at : at + rng.randint(0, 1)] = rng.choices(letters, k=rng.randint(0, 1))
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


def last_row(item, row, is_anchored=False):
    """Of the plain table: the distance of the item to the best stretch that ends at each place."""
    columns = np.arange(len(row) + 1)
    scores = columns if is_anchored else np.zeros_like(columns)
    for unit in item:
        below = scores + 1
        below[1:] = np.minimum(below[1:], scores[:-1] + (row != unit))
        scores = np.minimum.accumulate(below - columns) + columns
    return scores


def holdings(rows, items, similarity=None, eps=None, window=None, min_length=1):
    """Row, item, distance, start and end, for rows and items that are sequences of units."""
    found, ids = [], {}
    rows, items = (
        [
            np.array([] if is_blank(t) else [ids.setdefault(unit, len(ids)) for unit in t])
            for t in side
        ]
        for side in (rows, items)
    )
    for (r, row), (i, item) in product(enumerate(rows), enumerate(items)):
        length = min(len(item), window or len(item))
        budget = eps if similarity is None else int((1 - Fraction(str(similarity))) * length)
        if len(item) < min_length or length <= budget:
            continue
        stretches = []
        for part in np.lib.stride_tricks.sliding_window_view(item, length):
            scores = last_row(part, row)
            if (distance := scores.min()) <= budget:
                end = scores.argmin()
                backward = last_row(part[::-1], row[:end][::-1], is_anchored=True)
                stretches.append((distance, end, (backward == distance).argmax()))
        if stretches:
            distance, end, size = min(stretches)
            found.append((r, i, distance, end - size, end))
    return found


def planted(seed, alphabet, lengths, rows=8, items=5):
    """Rows, and items of which edited copies lie at their starts, at their ends and between."""
    rng, letters = random.Random(seed), ALPHABETS[alphabet].replace(" ", "_")
    items = ["".join(rng.choices(letters, k=rng.randint(*lengths))) for _ in range(items)]

    def part():
        text = list(rng.choice(items))
        for _ in range(int(len(text) * rng.choice([0, 0.1, 0.2, 0.3, 0.45]))):
            at = rng.randint(0, len(text))
            text[at : at + rng.randint(0, 1)] = rng.choices(letters, k=rng.randint(0, 1))
        filler = rng.choices(letters, k=rng.randint(0, 600))
        return "".join(rng.choice([text, text, text[len(text) // 8 :], filler, filler]))

    return ["".join(part() for _ in range(rng.randint(0, 5))) for _ in range(rows)], items


def distances_of(vectors):
    """By the plain loop in double precision: the squares are added one after the other."""
    totals = np.zeros((len(vectors), len(vectors)))
    with np.errstate(over="ignore", under="ignore"):
        for numbers in np.asarray(vectors, np.float64).T:
            totals += (numbers[:, None] - numbers) ** 2
    return np.sqrt(totals)


def letter_counts(texts):
    """An embedding that takes a text and its anagrams for the same."""
    return np.array(
        [[text.count(letter) for letter in "abcdefghijklmnopqrstuvwxyz"] for text in texts]
    )
