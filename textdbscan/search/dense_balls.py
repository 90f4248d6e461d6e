"""Settles the dense balls that templated text makes, without comparing their pairs.

All items within a small enough radius of a centre match each other. They can be joined at once,
and only the items near the ball have to be compared with them.
"""

from collections.abc import Iterator
from math import isqrt

import numpy as np

from textdbscan.core.arrays import Flags, Floats, Items, Longs
from textdbscan.core.oracle import Oracle
from textdbscan.search.dbscan import DbscanSink
from textdbscan.search.dispatch import Search
from textdbscan.search.sinks import Sink

# A ball costs a distance to every item of a fitting size. For fewer members, the filter is quicker.
FEWEST_MEMBERS = 3000
# Centres are sought in a sample. Its pairs must stay cheap beside the search.
SAMPLED_PAIRS_PER_ITEM = 0.1


def by_search(
    search: Search, weights: Longs, min_samples: int, observer: Sink | None = None
) -> tuple[Items, Flags]:
    """DBSCAN: each item's cluster and whether it is core."""
    items = np.arange(len(weights), dtype=np.int32)
    sink = DbscanSink(weights, min_samples, observer)
    search.within(_without_dense_balls(search.local(), items, sink), sink)
    return sink.finish()


def _without_dense_balls(search: Search, items: Items, sink: DbscanSink) -> Items:
    """Hands the sink all it needs to know of the balls' members, and returns the other items."""
    space = search.space
    if search.algorithm == "brute" or len(space.columns) > 1 or len(items) < 2 * FEWEST_MEMBERS:
        return items
    left = np.zeros(len(space), bool)
    left[items] = True
    for center, radius in _centers(search, items):
        if not left[center]:
            continue
        is_kin = True if space.keys is None else space.keys == space.keys[center]
        pool = np.flatnonzero(left & is_kin).astype(np.int32)
        fits, budget = space.metric.around(
            int(space.sizes[center]), radius, space.sizes[pool], space.threshold
        )
        pool = pool[fits]
        distances = _distances(search, center, pool, radius + budget)
        inside = distances <= radius
        if sink.join_ball(pool[inside]):
            near = ~inside & (distances <= distances[inside].max() + budget)
            search.across(pool[near], pool[inside], sink)
            left[pool[inside]] = False
    return items[left[items]]


def _centers(search: Search, items: Items) -> list[tuple[int, float]]:
    """Items, each with its radius, whose balls hold a good part of a sample."""
    space = search.space
    count = isqrt(int(2 * SAMPLED_PAIRS_PER_ITEM * len(items)))
    sample = np.random.default_rng(0).choice(items, count, replace=False)
    fewest = max(3, FEWEST_MEMBERS * count / len(items))

    def leaders(oracle: Oracle, rest: Items) -> Iterator[tuple[int, float]]:
        while len(rest) >= fewest:
            center, rest = int(rest[0]), rest[1:]
            radius = space.metric.ball_radius(int(space.sizes[center]), space.threshold)
            if radius > 0:
                inside = oracle.distances_from(center, rest, radius) <= radius
                rest = rest[~inside]
                if 1 + np.count_nonzero(inside) >= fewest:
                    yield center, radius

    return space.run(search.runner, lambda *task: list(leaders(*task)), [sample])[0]


def _distances(search: Search, center: int, items: Items, cutoff: float) -> Floats:
    distances = np.empty(len(items))

    def measure(oracle: Oracle, part: slice) -> None:
        distances[part] = oracle.distances_from(center, items[part], cutoff)

    step = -(-len(items) // search.runner.threads)
    parts = [slice(start, start + step) for start in range(0, len(items), step)]
    search.space.run(search.runner, measure, parts)
    return distances
