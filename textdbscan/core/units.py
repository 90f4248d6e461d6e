"""Cuts a search into units of work: two blocks of items each, and every pair in just one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from textdbscan.core.arrays import Items, Longs

# Queries of one unit differ in size by this factor at most, so that one scheme suits them all.
CLASS_RATIO = 1.25
# Larger blocks spread the cost of preparing an item over more pairs; smaller ones need less memory.
BLOCK_ITEMS = 1 << 17
# Below this many pairs, a unit isn't worth cutting for the sake of another thread.
LEAST_PAIRS = 1 << 16


@dataclass(frozen=True)
class Block:
    """Items in order of size and then of number. The later item of a pair is its query."""

    keys: Longs  # size in the high half, item in the low

    @classmethod
    def of(cls, items: Items, sizes: Items) -> Self:
        return cls(np.sort(sizes[items].astype(np.int64) << 32 | items))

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
    low: Items
    high: Items

    @property
    def pairs(self) -> int:
        return int((self.high - self.low).sum())

    @property
    def cost(self) -> int:
        """In no unit: a pair costs about as much as its query is long."""
        return self.pairs * (1 + int(self.queries.keys[-1] >> 32))

    def part(self, queries: slice, targets: slice) -> "Unit":
        first, last, step = targets.indices(len(self.targets))

        def moved(bounds: Items) -> Items:
            inside: Items = np.maximum(first, np.minimum(bounds[queries], last))
            return (inside - first + step - 1) // step

        return Unit(self.queries[queries], self.targets[targets], moved(self.low), moved(self.high))

    def trimmed(self, queries: slice) -> "Unit":
        """Some of the queries, with only the targets that they need."""
        return self.part(queries, slice(int(self.low[queries][0]), int(self.high[queries][-1])))

    def halves(self) -> tuple["Unit", "Unit"]:
        # Preparing a query costs more than preparing a target, so queries are cut first.
        everything = slice(None)
        if len(self.targets) > min(2 * len(self.queries), max(BLOCK_ITEMS, len(self.queries))):
            middle = len(self.targets) // 2
            first = slice(int(np.searchsorted(self.low, middle)))
            second = slice(int(np.searchsorted(self.high, middle, "right")), None)
            return self.part(first, slice(middle)), self.part(second, slice(middle, None))
        middle = len(self.queries) // 2
        return self.part(slice(middle), everything), self.part(slice(middle, None), everything)


def cut(
    sides: list[tuple[Block, Block]], smallest: Callable[[Items], Items], parts: int
) -> list[Unit]:
    """The units that search each side's queries in its targets, costliest first.

    `smallest` gives the least size that can match a query of each size. No unit holds much more
    than one of `parts` equal shares of the work.
    """
    pending = [unit for side in sides for unit in _classes(*side, smallest)]
    share = sum(unit.cost for unit in pending) / parts
    units = []
    while pending:
        unit = pending.pop()
        if not unit.pairs:
            continue
        unit = unit.trimmed(slice(None))
        too_large = max(len(unit.queries), len(unit.targets)) > BLOCK_ITEMS
        if too_large or (unit.cost > share and unit.pairs > LEAST_PAIRS):
            pending += unit.halves()
        else:
            units.append(unit)
    return sorted(units, key=lambda unit: -unit.cost)


def _classes(queries: Block, targets: Block, smallest: Callable[[Items], Items]) -> Iterator[Unit]:
    sizes = queries.sizes
    high = np.searchsorted(targets.keys, queries.keys).astype(np.int32)
    low = np.searchsorted(targets.sizes, smallest(sizes)).astype(np.int32)
    whole, start = Unit(queries, targets, low, high), 0
    while start < len(queries):
        end = int(np.searchsorted(sizes, np.int32(sizes[start] * CLASS_RATIO), "right"))
        yield whole.trimmed(slice(start, end))
        start = end
