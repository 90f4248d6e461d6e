"""Nets: centres that are more than a radius apart, and have every item within it."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from textdbscan.core.arrays import Flags, Floats, Items, Longs
from textdbscan.paper.cover_tree import CoverTree
from textdbscan.paper.farthest import choose_centers, update_cover_sets
from textdbscan.paper.neighbors import Balls
from textdbscan.paper.space import MetricSpace

# The farthest items, among which a round seeks centres. More make fewer rounds, on one thread.
CANDIDATES = 128
# Items of like size share a tighter cutoff, but each share measures the centres again.
SHARES_BY_SIZE = 6
# A cover tree grows by this part at a time. More makes fewer rounds, with more on one thread.
TREE_GROWTH = 1 / 16


@dataclass(frozen=True)
class Net:
    """Items, each with its centre (c_p), its distance from it, and that centre's spacing.

    Two centres of a net are at least the lesser of their spacings apart. In Algorithm 1 a spacing
    is how far the centre was from all earlier ones, so those pairs need not be measured again.
    """

    items: Items
    centers: Items
    offsets: Floats
    spacings: Floats

    @classmethod
    def of_centers(cls, items: Items | Longs) -> Self:
        """Each item is its own centre."""
        centers = items.astype(np.int32)
        return cls(centers, centers, np.zeros(len(centers)), np.zeros(len(centers)))

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, chosen: Flags) -> "Net":
        return Net(
            self.items[chosen], self.centers[chosen], self.offsets[chosen], self.spacings[chosen]
        )

    def __add__(self, other: "Net") -> "Net":
        return Net(
            np.append(self.items, other.items),
            np.append(self.centers, other.centers),
            np.append(self.offsets, other.offsets),
            np.append(self.spacings, other.spacings),
        )

    @property
    def is_center(self) -> Flags:
        return np.equal(self.items, self.centers)

    def ball_weights(self, weights: Longs) -> Longs:
        """For each item, the weight of its cover set."""
        totals = np.zeros_like(weights)
        np.add.at(totals, self.centers, weights[self.items])
        return totals[self.centers]

    def balls(self, sizes: Items, leading: Flags | None = None) -> Balls:
        """The cover sets (C_e), with those of the `leading` items first.

        Lone items go together and by size, since a stretch of balls shares one cutoff.
        """
        lone = np.bincount(self.centers)[self.centers] == 1
        centers, offsets = np.where(lone, self.items, self.centers), np.where(lone, 0, self.offsets)
        spacings = np.where(centers == self.centers, self.spacings, 0)
        keys = [sizes[self.items], centers, sizes[centers], lone]
        order = np.lexsort(keys if leading is None else [*keys, ~leading])
        centers, offsets = centers[order], offsets[order]
        starts = np.flatnonzero(np.diff(centers, prepend=-1))
        radii = np.maximum.reduceat(offsets, starts)
        bounds = np.append(starts, len(self)).astype(np.int32)
        return Balls(
            centers[starts], radii, spacings[order][starts], bounds, self.items[order], offsets
        )


def radius_guided_gonzalez(space: MetricSpace, items: Items, radius: float) -> Net:
    """Algorithm 1: the farthest item becomes a centre, until none is beyond the radius.

    A round chooses as many centres as it can be sure of, so that threads can share the update.
    """
    sizes, watch = space.sizes, space.watch
    radius = space.narrowed(radius)
    centers, offsets = np.full(len(sizes), -1, np.int32), np.full(len(sizes), np.inf)
    spacings = np.zeros(len(sizes))
    others = items[np.argsort(sizes[items], kind="stable")]
    sizes_vary = len(items) > 0 and sizes[others[0]] < sizes[others[-1]]
    shares = space.threads * (SHARES_BY_SIZE if sizes_vary else 1)
    watch.total += len(items)
    while offsets[others].max(initial=0) > radius:
        candidates, bar = _farthest(others, offsets[others])
        chosen, far = space.run_one(choose_centers, candidates, offsets[candidates], bar, radius)
        centers[chosen], offsets[chosen], spacings[chosen] = chosen, 0, far
        others = others[centers[others] != others]
        update = partial(update_cover_sets, chosen=chosen, centers=centers, offsets=offsets)
        space.run(update, np.array_split(others, min(shares, len(others) // CANDIDATES + 1)))
    watch.total -= len(others)
    return Net(items, centers[items], offsets[items], spacings[centers[items]])


def cover_tree_level(space: MetricSpace, items: Items, radius: float) -> Net:
    """Section 3.2: the net is a level of one cover tree. The levels below it are never built."""
    sizes, threads = space.sizes, space.threads
    tree = CoverTree(space.narrowed(radius))
    nodes, offsets = np.full(len(sizes), -1, np.int32), np.zeros(len(sizes))
    locate = partial(tree.locate, nodes=nodes, offsets=offsets)
    ordered, done = items[np.argsort(sizes[items], kind="stable")], 0
    space.watch.total += len(items)
    while done < len(items):
        batch = ordered[done : done + max(CANDIDATES, int(done * TREE_GROWTH))]
        space.run(locate, [batch[start::threads] for start in range(threads)])
        space.run_one(tree.extend, batch, nodes, offsets)
        done += len(batch)
    centers = np.array([item for item, _, _ in tree.structure], np.int32)
    return Net(items, centers[nodes[items]], offsets[items], np.zeros(len(items)))


def _farthest(items: Items, offsets: Floats) -> tuple[Items, float]:
    """The candidates, the first ones on a tie, and an offset that no other item exceeds."""
    if len(items) <= CANDIDATES:
        return items, 0
    bar = float(np.partition(offsets, -CANDIDATES)[-CANDIDATES])
    taken = offsets > bar
    taken[np.flatnonzero(offsets == bar)[: CANDIDATES - np.count_nonzero(taken)]] = True
    return items[taken], bar
