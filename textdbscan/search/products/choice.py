"""Whether the paper's net clusters vectors sooner than their products do.

It does where few balls cover them all: in few dimensions, and on tight groups. The costs are fixed
numbers and the sample is seeded, so the choice follows from the data alone.
"""

import math

import numpy as np

from textdbscan.core.arrays import Items
from textdbscan.core.blas import single_threaded
from textdbscan.core.oracle import Oracle
from textdbscan.core.vectors import VANISHING
from textdbscan.metrics.space import Space
from textdbscan.runtime.runner import Runner
from textdbscan.search.products.search import cheapest
from textdbscan.search.tasks import Block, whole

# Rough costs of the net in nanoseconds: for an item, and for an item and a centre.
NET_ITEM, NET_ITEM_NUMBER, NET_PAIR = 2000, 20, 6
SAMPLED_SHARE, MOST_SAMPLED = 1 / 8, 50_000
RECENT = 32  # balls, by whose sizes the rest of the sample is judged


def net_is_quicker(space: Space, runner: Runner) -> bool:
    items, size = np.arange(len(space), dtype=np.int32), int(space.sizes.max(initial=0)) // 2
    # Where squares vanish or overflow, the plain loop breaks the triangle inequality.
    if len(items) * SAMPLED_SHARE < RECENT or not VANISHING**0.5 < space.reach < VANISHING**-0.1:
        return False
    block = Block.of(items, space.sizes)
    with single_threaded():
        _, pair = cheapest(whole(block, block, space.smallest), space)
    most = (len(items) / 2 * pair - NET_ITEM - size * NET_ITEM_NUMBER) / NET_PAIR
    count = min(int(len(items) * SAMPLED_SHARE), MOST_SAMPLED)
    sample = np.random.default_rng(0).choice(items, count, replace=False)

    def count_balls(oracle: Oracle, rest: Items) -> float:
        """Of all the items, roughly. Gives up once they seem to be too many."""
        sizes = list[int]()
        while len(rest):
            is_outside = oracle.distances_from(rest[0], rest, space.reach / 2) > space.reach / 2
            sizes.append(len(rest) - int(np.count_nonzero(is_outside)))
            rest = rest[is_outside]
            if len(sizes) >= RECENT and len(sizes) + len(rest) / np.mean(sizes[-RECENT:]) > most:
                return math.inf
        # As many of the other items lie in no ball as there are lone ones here. Most share one.
        return len(sizes) + sizes.count(1) * math.log2(len(items) / count)

    return bool(most > 0 and space.run(runner, count_balls, [sample])[0] < most)
