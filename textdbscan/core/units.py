"""Cuts a search into units of work: two blocks of items each, and every pair in just one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from textdbscan.core.arrays import Items, Longs

# Queries of one unit differ in size by this factor at most, so that one scheme suits them all.
CLASS_RATIO = 1.25
# Below this many pairs, a unit isn't worth cutting for the sake of another thread.
LEAST_PAIRS = 1 << 16


@dataclass(frozen=True)
class Block:
    """Items in order of size and then of number. The later item of a pair is its query."""

    keys: Longs  # size in the high half, item in the low

    @classmethod
    def of(cls, items: Items, sizes: Items) -> Self:
        items = np.sort(items)
        sizes = sizes[items]
        # NumPy sorts 16-bit numbers by radix, which is several times faster.
        order = np.argsort(sizes.astype(np.min_scalar_type(sizes.max(initial=0))), kind="stable")
        return cls((sizes.astype(np.int64) << 32 | items)[order])

    @property
    def items(self) -> Items:
        return self.keys.astype(np.int32)

    @property
    def sizes(self) -> Items:
        return (self.keys >> 32).astype(np.int32)

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, part: slice) -> "Block":
        return Block(self.keys[part])


@dataclass(frozen=True)
class Unit:
    """Query `q` is to be compared with `targets[low[q]:high[q]]`. Both bounds ascend."""

    queries: Block
    targets: Block
    # The bounds among all targets, of which ours start at `first`. Units share these arrays.
    lows: Items
    highs: Items
    first: int = 0

    @property
    def low(self) -> Items:
        return self._among_ours(self.lows)

    @property
    def high(self) -> Items:
        return self._among_ours(self.highs)

    def _among_ours(self, bounds: Items) -> Items:
        ours: Items = np.minimum(np.maximum(bounds - self.first, 0), len(self.targets))
        return ours

    @cached_property
    def pairs(self) -> int:
        return int((self.high - self.low).sum())

    @property
    def weight(self) -> int:
        """A pair costs about as much as its query is long."""
        return 1 + int(self.queries.keys[-1] >> 32)

    @property
    def cost(self) -> int:
        return self.pairs * self.weight

    @property
    def items(self) -> Items:
        """Of both blocks, ascending."""
        items = np.sort(np.append(self.queries.items, self.targets.items))
        return items[np.diff(items, prepend=-1) > 0]

    def renumbered(self, items: Items) -> "Unit":
        """With each item's place in `items` for its number."""
        queries, targets = (
            Block(block.keys - block.items + np.searchsorted(items, block.items))
            for block in (self.queries, self.targets)
        )
        return Unit(queries, targets, self.low, self.high)

    def part(self, queries: slice, targets: slice) -> "Unit":
        bounds, first = (self.lows[queries], self.highs[queries]), self.first + (targets.start or 0)
        return Unit(self.queries[queries], self.targets[targets], *bounds, first)

    def sample(self, most_queries: int, most_targets: int) -> "Unit":
        """Evenly spaced queries and targets."""
        queries, targets = _spaced(self.queries, most_queries), _spaced(self.targets, most_targets)
        kept = self.targets[targets]
        places = np.arange(targets.start, targets.stop, targets.step) + self.first
        low, high = np.searchsorted(places, [self.lows[queries], self.highs[queries]]).astype(
            np.int32
        )
        return Unit(self.queries[queries], kept, low, high)

    def trimmed(self, queries: slice) -> "Unit":
        """Some of the queries, with only the targets that they need."""
        ends = np.array([self.lows[queries][0], self.highs[queries][-1]])
        return self.part(queries, slice(*self._among_ours(ends).tolist()))

    def halves(self, block_items: int) -> tuple["Unit", "Unit"]:
        # Preparing a query costs more than preparing a target, so queries are cut first.
        everything = slice(None)
        if len(self.targets) > min(2 * len(self.queries), max(block_items, len(self.queries))):
            middle = len(self.targets) // 2
            first = slice(int(np.searchsorted(self.low, middle)))
            second = slice(int(np.searchsorted(self.high, middle, "right")), None)
            return self.part(first, slice(middle)), self.part(second, slice(middle, None))
        middle = len(self.queries) // 2
        return self.part(slice(middle), everything), self.part(slice(middle, None), everything)


def cut(
    sides: list[tuple[Block, Block]],
    smallest: Callable[[Items], Items],
    parts: int,
    block_items: int,
) -> list[Unit]:
    """The units that search each side's queries in its targets, costliest first.

    `smallest` gives the least size that can match a query of each size. No unit holds much more
    than one of `parts` equal shares of the work, nor a block of more than `block_items`.
    """
    pending = [unit for side in sides for unit in _classes(*side, smallest)]
    share = sum(unit.cost for unit in pending) / parts
    units = []
    while pending:
        unit = pending.pop()
        if not unit.pairs:
            continue
        unit = unit.trimmed(slice(None))
        too_large = max(len(unit.queries), len(unit.targets)) > block_items
        if too_large or (unit.cost > share and unit.pairs > LEAST_PAIRS):
            pending += unit.halves(block_items)
        else:
            units.append(unit)
    return sorted(units, key=lambda unit: -unit.cost)


def _classes(queries: Block, targets: Block, smallest: Callable[[Items], Items]) -> Iterator[Unit]:
    sizes = queries.sizes
    high = np.arange(len(sizes)) if queries is targets else targets.keys.searchsorted(queries.keys)
    changes = np.flatnonzero(np.diff(sizes, prepend=-1))
    lowest = np.searchsorted(targets.keys, smallest(sizes[changes]).astype(np.int64) << 32)
    low = np.repeat(lowest.astype(np.int32), np.diff(changes, append=len(sizes)))
    whole, start = Unit(queries, targets, low, high.astype(np.int32)), 0
    while start < len(queries):
        end = int(np.searchsorted(sizes, np.int32(sizes[start] * CLASS_RATIO), "right"))
        yield whole.trimmed(slice(start, end))
        start = end


def _spaced(block: Block, most: int) -> slice:
    step = -(-len(block) // most)
    return slice(step // 2, len(block), step)
