"""The sketched search of one task, and the scheme that suits each size of query.

A scheme follows from the query's size and the threshold alone. So whether a pair is found never
depends on the other texts, nor on how the work was cut.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from textdbscan.core.oracle import Oracle
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.metrics.base import Grams
from textdbscan.metrics.space import Space
from textdbscan.search import brute
from textdbscan.search.sinks import Sink
from textdbscan.search.sketch.bands import Join
from textdbscan.search.sketch.sketches import Size, Sketches
from textdbscan.search.tasks import Block, Task

# Bands are as wide as still finds a hard match this often. Wider ones propose fewer strangers.
LEAST_CHANCE = 0.9
# A zone is at least this many grams long. In a shorter one, a single edit spoils too much.
LEAST_ZONE = 4
# A hard match has this share of the budget in scattered edits. Edits side by side spoil less.
SCATTERED = 0.7
# A gram reaches over this many edits of a match at the threshold, on average. Longer grams are
# rarer among strangers, and fewer of them survive in a match.
EDITS_PER_GRAM = 0.62
# Sketches may agree less than at the threshold by this many standard deviations. More of them
# lose fewer matches, and cost more distances.
DEVIATIONS = 2
# Bands of fewer hashes than this propose many strangers, so a gram gives up a unit to avoid them.
GOOD_WIDTH = 3
# Longer texts are thinned to about this many grams: more would crowd hashes of 16 bits.
MOST_GRAMS = 1024


class Scheme(NamedTuple):
    gram: int  # units in a gram
    thinning: int  # one gram in this many is kept, by its hash; a power of two
    width: int  # hashes in a band
    zones: int  # equal parts of a text, from which a band takes its hashes in turn
    agreeing: int  # hashes that a pair must share to be verified


def search(
    oracle: Oracle, sink: Sink, task: Task, space: Space, good_width: int = GOOD_WIDTH
) -> None:
    grams, bands, cost = space.grams(), task.rounds or range(Size.BANDS), task.cost
    task = task if space.keys is None else task.by_size(space.smallest)
    for scheme, part in _by_scheme(task, grams, space.threshold, good_width):
        if scheme is None:
            brute.search(oracle, sink, part.by_key(space.keys))
        else:
            _join(oracle, sink, part, grams, scheme).run(bands, cost * part.pairs // task.pairs)


def joined(task: Task, space: Space, watch: Watch) -> Task | None:
    """Each band is a round, if all the queries have a scheme."""
    grams, sizes = space.grams(), task.queries.sizes
    octaves = range(int(sizes.min()).bit_length(), int(sizes.max()).bit_length() + 1)
    if all(scheme_for(octave, grams, space.threshold, GOOD_WIDTH) for octave in octaves):
        return replace(task, rounds=range(Size.BANDS))
    return None


def scheme_for(octave: int, grams: Grams, threshold: Threshold, good_width: int) -> Scheme | None:
    """For the sizes of `octave` bits. None if a match may share too little to be found."""
    sizes = np.arange(1 << octave >> 1, 1 << octave, max(1 << octave >> 8, 1), dtype=np.int32)
    edits = grams.spoiled(sizes)
    if threshold.by_similarity:
        # The filter must allow for the worst, such as two grams lost to each edit. We need not.
        edits = np.minimum(edits, np.ceil(sizes * threshold.radius).astype(np.int32))
    rate = float((edits / np.maximum(sizes, 1)).max())
    if grams.is_set:
        gram, hard, least = 1, 1 - rate, 1 - rate
    else:
        # Long texts share most of their short grams by chance, and short texts have no long ones.
        wanted = min(1 + int(EDITS_PER_GRAM / rate) if rate else octave, octave - 1)
        gram = max(wanted, (octave + 1) // 2, 1)
        scattered = float((np.ceil(SCATTERED * edits) / np.maximum(sizes, 1)).max())
        if gram == wanted + 1 > 1:
            gram -= (
                _width(_overlap(scattered, gram))
                < good_width
                <= _width(_overlap(scattered, wanted))
            )
        hard, least = _overlap(scattered, gram), _overlap(rate, gram)
    width = _width(hard)
    zones = 1 if grams.is_set else max(min(int(sizes[0]) // (LEAST_ZONE * gram), width), 1)
    expected = width * Size.BANDS * least
    agreeing = expected - DEVIATIONS * math.sqrt(expected * (1 - least))
    thinning = max((1 << octave) // MOST_GRAMS, 1)
    return Scheme(gram, thinning, width, zones, int(agreeing)) if width else None


def _width(overlap: float) -> int:
    return sum(_chance(overlap, width + 1) >= LEAST_CHANCE for width in range(Size.WIDEST))


def _overlap(rate: float, gram: int) -> float:
    """The Jaccard index of the grams of two texts, if each unit is edited with this chance."""
    surviving = (1 - rate) ** gram
    return surviving / (2 - surviving)


def _chance(overlap: float, width: int) -> float:
    """Of sharing at least one band."""
    return 1 - (1 - overlap**width) ** int(Size.BANDS)


def _by_scheme(
    task: Task, grams: Grams, threshold: Threshold, good_width: int
) -> Iterator[tuple[Scheme | None, Task]]:
    sizes, start = task.queries.sizes, 0
    octaves = range(int(sizes[0]).bit_length(), int(sizes[-1]).bit_length() + 1)
    for scheme, run in groupby(
        octaves, lambda octave: scheme_for(octave, grams, threshold, good_width)
    ):
        end = int(np.searchsorted(sizes, 1 << max(run)))
        if start < end and (part := task.trimmed(slice(start, end))).pairs:
            yield scheme, part
        start = end


def _join(oracle: Oracle, sink: Sink, task: Task, grams: Grams, scheme: Scheme) -> Join:
    """Lines up queries and targets together, so that an item that is both is sketched once."""
    keys = np.sort(np.concatenate([task.queries.keys, task.targets.keys]), kind="stable")
    keys = keys[np.diff(keys, prepend=-1) > 0]
    targets = keys.searchsorted(task.targets.keys)
    is_target = np.zeros(len(keys), bool)
    is_target[targets] = True
    low = np.full(len(keys), len(keys), np.int32)  # what is no query meets nothing
    low[keys.searchsorted(task.queries.keys)] = np.append(targets, len(keys))[task.low]
    sketches = Sketches(grams.texts, Block(keys).items, scheme, oracle)
    return Join(oracle, sink, sketches, low, is_target)
