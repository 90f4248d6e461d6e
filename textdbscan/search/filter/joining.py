"""When the segment join takes the place of the tiles, and in which scheme.

The costs are fixed numbers and the sample is evenly spaced, so the choice follows from the data
alone. A work folder relies on that to know its tasks again.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from textdbscan.core.oracle import Oracle
from textdbscan.core.watch import Watch
from textdbscan.metrics.base import Grams
from textdbscan.metrics.space import Space
from textdbscan.search.filter.search import INDEX_UNIT
from textdbscan.search.filter.segments import SegmentJoin
from textdbscan.search.filter.tile import TILE_TEXTS
from textdbscan.search.sinks import Sink
from textdbscan.search.tasks import BLOCK_ITEMS, Task

# Rough costs in nanoseconds. They steer the choice, never the answer.
TILE_UNIT, TILE_ROW = 5, 1  # a unit of a text, and a row of a visit, with crowds
SPARE_ROWS = 6  # that a visit adds up beyond the budget
SIGNING_UNIT = 2
DEALING_TEXT, DEALING_GRAM = 35, 12  # in each round
MEETING_BYTE = 0.1  # of a signature
LEAD_UNIT, VERIFYING_UNIT = 1, 5
LEAST_GAIN = 2e6  # is worth a rehearsal

SAMPLE_SHARE, MOST_SAMPLED = 1 / 32, 4096  # of each block
UNITS_PER_BYTE = 2.5  # of a signature, at most. A fuller one tells fewer strangers apart


class Scheme(NamedTuple):
    signature: int  # bytes
    lengths: list[int]  # of each round's segment


def search(oracle: Oracle, sink: Sink, task: Task, space: Space) -> None:
    assert task.rounds is not None
    ordered, grams = task if space.keys is None else task.by_size(space.smallest), space.grams()
    scheme = scheme_for(ordered, grams)
    # A part of a class may have lost its longest queries, and their rounds.
    rounds = [number for number in task.rounds if number < len(scheme.lengths)]
    SegmentJoin(oracle, ordered, grams, scheme).run(rounds, sink, task.cost)


def scheme_for(task: Task, grams: Grams) -> Scheme:
    """The segments are as long and as even as fit into each query."""
    sizes = np.unique(task.queries.sizes)
    room, left, lengths = sizes + grams.gap, grams.spoiled(sizes) + 1, list[int]()
    while len(room):
        # The first is rounded up, since many texts begin alike. The last reach farthest.
        stride = int((room // left if lengths else -(-room // left)).min())
        lengths.append(stride - grams.gap)
        room, left = room[left > 1] - stride, left[left > 1] - 1
    return Scheme(1 << max(int(sizes[-1] / UNITS_PER_BYTE / 2), 16).bit_length(), lengths)


def tiles_cost(task: Task, grams: Grams) -> float:
    """Where they rule out nearly all pairs, or where the index of deletions takes their place."""
    sizes, spoiled = task.queries.sizes, grams.spoiled(task.queries.sizes)
    units = (len(task.queries) + len(task.targets)) * float(sizes.mean())
    cost = units * TILE_UNIT + task.pairs / TILE_TEXTS * (spoiled.mean() + SPARE_ROWS) * TILE_ROW
    if spoiled.max() == 1 and not (grams.gap or grams.is_set):
        return float(min(cost, units * INDEX_UNIT * (1 + len(task.targets) / BLOCK_ITEMS)))
    return float(cost)


def joined(task: Task, space: Space, watch: Watch) -> Task | None:
    """The task as a join, if that is the quicker."""
    grams, sizes = space.grams(), task.queries.sizes
    size, rounds = float(sizes.mean()), grams.spoiled(sizes) + 1
    if grams.is_set or ((sizes + grams.gap) // rounds).min() <= grams.gap:
        return None  # no room for the segments
    texts, edits = len(task.queries) + len(task.targets), float(rounds.mean())
    tiles = tiles_cost(task, grams)
    cost = texts * (size * SIGNING_UNIT + edits * DEALING_TEXT)
    cost += len(task.targets) * edits**2 / 2 * DEALING_GRAM
    if tiles - cost < LEAST_GAIN:
        return None
    scheme = scheme_for(task, grams)
    counts = (int(len(block) * SAMPLE_SHARE) + 1 for block in (task.queries, task.targets))
    sample = task.sample(*(min(count, MOST_SAMPLED) for count in counts))
    if not sample.pairs:
        return None
    rehearsal = SegmentJoin(space.oracle(watch), sample.by_size(space.smallest), grams, scheme)
    for number in range(len(scheme.lengths)):  # one by one, since a dense sample is dear
        rehearsal.run([number])
        meeting = rehearsal.meetings * scheme.signature * MEETING_BYTE
        following = size * (rehearsal.leads * LEAD_UNIT + rehearsal.pairs * VERIFYING_UNIT)
        if (total := cost + (meeting + following) * task.pairs / sample.pairs) > tiles:
            return None
    return replace(task, rounds=range(len(scheme.lengths)), effort=total / tiles)
