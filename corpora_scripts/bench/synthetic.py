"""Generated corpora. The same arguments give the same lines."""

import random
import string
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

# Near copies differ by up to a quarter, so that they fall on both sides of the usual thresholds.
COPY_SHARE, MOST_EDITED = 0.1, 0.25
# Walks that take their steps together: enough to hide the cost of a call into NumPy.
WALKS_PER_BATCH = 4096
TEMPLATE_LENGTH = 100


def grown(source: list[str], rows: int) -> list[str]:
    """Lines with the word pairs and the lengths of `source`, and near copies among them."""
    return _with_near_copies(_walks(source), rows)


def dna(rows: int, length: int = 200) -> list[str]:
    rng = random.Random(0)
    return _with_near_copies(("".join(rng.choices("ACGT", k=length)) for _ in range(rows)), rows)


def documents(source: list[str], rows: int, length: int) -> list[str]:
    walks = _walks(source)

    def document() -> str:
        text = next(walks)
        while len(text) < length:
            text += " " + next(walks)
        return text[:length]

    return _with_near_copies((document() for _ in range(rows)), rows)


def templated(rows: int, templates: int) -> Iterator[str]:
    """Distinct lines: one of a few sentences, and a running number."""
    sentences = _sentences(templates)
    return (f"{sentences[row % templates]} {row}" for row in range(rows))


def copies(rows: int) -> list[str]:
    return _sentences(1) * rows


def _sentences(count: int) -> list[str]:
    rng, letters = random.Random(0), string.ascii_lowercase + " " * 5
    return ["".join(rng.choices(letters, k=TEMPLATE_LENGTH)) for _ in range(count)]


def _walks(source: list[str]) -> Iterator[str]:
    """Endless lines. After each word, a walk reads on from any place where that word stands."""
    rng = np.random.default_rng(0)
    lines = [words for line in source if (words := line.split())]
    sizes = np.array([len(words) for words in lines])
    ids: dict[str, int] = {}
    text = np.array([ids.setdefault(word, len(ids)) for words in lines for word in words])
    vocabulary = np.array(list(ids), object)
    openers = text[sizes.cumsum() - sizes]
    # The followers of each word, side by side. The text is a ring, so every word has some.
    followers = np.roll(text, -1)[text.argsort(kind="stable")]
    counts = np.bincount(text)
    starts = counts.cumsum() - counts
    while True:
        lengths = rng.choice(sizes, WALKS_PER_BATCH)
        steps = [rng.choice(openers, WALKS_PER_BATCH)]
        for _ in range(lengths.max() - 1):
            steps.append(followers[starts[steps[-1]] + rng.integers(counts[steps[-1]])])
        for walk, length in zip(np.transpose(steps), lengths, strict=True):
            yield " ".join(vocabulary[walk[:length]].tolist())


def _with_near_copies(originals: Iterable[str], rows: int) -> list[str]:
    rng = random.Random(1)
    lines = list(islice(originals, rows))
    for row in range(1, rows):
        if rng.random() < COPY_SHARE:
            lines[row] = _mistyped(lines[rng.randrange(row)], rng)
    return lines


def _mistyped(text: str, rng: random.Random) -> str:
    cells = list(text)
    for at in rng.sample(range(len(text)), int(len(text) * MOST_EDITED * rng.random())):
        stray = rng.choice(text)
        cells[at] = rng.choice(("", stray, text[at] + stray))
    return "".join(cells)
