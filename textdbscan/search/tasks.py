"""Cuts a search into tasks, so that every pair counts in just one."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, starmap, zip_longest
from typing import NamedTuple, Self

import numpy as np

from textdbscan.core.arrays import Items, Longs
from textdbscan.metrics.space import Space

# Queries of one task differ in size by this factor at most, so that one scheme suits them all.
CLASS_RATIO = 1.25
# Below this many pairs, a task isn't worth cutting for the sake of another thread.
LEAST_PAIRS = 1 << 16
# Larger blocks spread the cost of preparing an item over more pairs; smaller need less memory.
BLOCK_ITEMS = 1 << 18
# A join takes so many classes together, since it hashes a target once for all of their queries.
JOINED_CLASSES = 2


@dataclass(frozen=True)
class Block:
    """Items in order of size and then of number. The later item of a pair is its query.

    In a task `by_key`, that order holds within each key.
    """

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
class Task:
    """Query `q` is to be compared with `targets[low[q]:high[q]]`. Both bounds ascend.

    A *join* finds pairs by their hashes. Smaller blocks would make it hash each item more often,
    so it is shared out by ranges of the hashes instead. A hash begins with the number of its round,
    and a pair counts in the first round that joins it.
    """

    queries: Block
    targets: Block
    # The bounds among all targets, of which ours start at `first`. Tasks share these arrays.
    lows: Items
    highs: Items
    first: int = 0
    rounds: range | None = None  # of a join
    effort: float = 1  # that a pair takes, as a share of the usual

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

    @cached_property
    def weight(self) -> int:
        """A pair costs about as much as its query is long."""
        return 1 + int(self.queries.keys.max() >> 32)

    @property
    def cost(self) -> int:
        usual = self.pairs * self.weight
        return math.ceil(usual * self.effort) if self.rounds else usual

    @property
    def items(self) -> Items:
        """Of both blocks, ascending."""
        items = np.sort(np.append(self.queries.items, self.targets.items))
        return items[np.diff(items, prepend=-1) > 0]

    @property
    def identity(self) -> Iterator[bytes]:
        """What a work folder knows this task by."""
        arrays = (self.queries.keys, self.targets.keys, self.low, self.high)
        yield from (array.tobytes() for array in arrays)
        if self.rounds:
            yield repr(self.rounds).encode()

    def renumbered(self, items: Items) -> "Task":
        """With each item's place in `items` for its number."""
        queries, targets = (
            Block(block.keys - block.items + np.searchsorted(items, block.items))
            for block in (self.queries, self.targets)
        )
        return Task(queries, targets, self.low, self.high, 0, self.rounds, self.effort)

    def by_key(self, keys: Items | None) -> "Task":
        """Only the pairs whose keys are equal. Items of one key are neighbours then."""
        if keys is None:
            return self
        ours, theirs = (
            keys[block.items].astype(np.int64) << 32 for block in (self.queries, self.targets)
        )
        queries, targets = (np.sort(side | np.arange(len(side))) for side in (ours, theirs))
        order = queries.astype(np.int32)
        low, high = (targets.searchsorted((ours | ends)[order]) for ends in (self.low, self.high))
        blocks = Block(self.queries.keys[order]), Block(self.targets.keys[targets.astype(np.int32)])
        return Task(*blocks, low.astype(np.int32), high.astype(np.int32))

    def by_size(self, smallest: Callable[[Items], Items]) -> "Task":
        """Undoes `by_key`, for a search that joins on hashes and puts the keys into those."""
        queries, targets = (Block(np.sort(block.keys)) for block in (self.queries, self.targets))
        return whole(queries, targets, smallest)

    def _sliced(self, queries: slice, targets: slice) -> "Task":
        bounds, first = (self.lows[queries], self.highs[queries]), self.first + (targets.start or 0)
        blocks = self.queries[queries], self.targets[targets]
        return Task(*blocks, *bounds, first, self.rounds, self.effort)

    def sample(self, most_queries: int, most_targets: int) -> "Task":
        """Evenly spaced queries and targets."""
        queries, targets = _spaced(self.queries, most_queries), _spaced(self.targets, most_targets)
        kept = self.targets[targets]
        places = np.arange(targets.start, targets.stop, targets.step) + self.first
        low, high = np.searchsorted(places, [self.lows[queries], self.highs[queries]]).astype(
            np.int32
        )
        return Task(self.queries[queries], kept, low, high)

    def trimmed(self, queries: slice) -> "Task":
        """Some of the queries, with only the targets that they need."""
        ends = np.array([self.lows[queries][0], self.highs[queries][-1]])
        return self._sliced(queries, slice(*self._among_ours(ends).tolist()))

    def halves(self, block_items: int) -> tuple["Task", "Task"]:
        # Preparing a query costs more than preparing a target, so queries are cut first.
        everything = slice(None)
        if len(self.targets) > min(2 * len(self.queries), max(block_items, len(self.queries))):
            middle = len(self.targets) // 2
            first = slice(int(np.searchsorted(self.low, middle)))
            second = slice(int(np.searchsorted(self.high, middle, "right")), None)
            return self._sliced(first, slice(middle)), self._sliced(second, slice(middle, None))
        middle = len(self.queries) // 2
        return self._sliced(slice(middle), everything), self._sliced(
            slice(middle, None), everything
        )

    def by_rounds(self, count: int) -> list["Task"]:
        """In up to so many parts, which take the rounds in turn since those differ in cost."""
        assert self.rounds
        parts, effort = (
            (self.rounds[i::count] for i in range(count)),
            self.effort / len(self.rounds),
        )
        return [replace(self, rounds=part, effort=effort * len(part)) for part in parts if part]


class Limits(NamedTuple):
    shares: int  # no task holds much more than one of so many equal shares of the work
    block_items: int
    wider: int = 1  # times as many targets, which take little memory unless they are copied


def classes(
    side: tuple[Block, Block],
    space: Space,
    as_joins: Callable[[Iterator[Task]], Iterable[Task | None]] | None = None,
) -> Iterator[Task]:
    """The tasks that search the queries in the targets: one for each class of sizes.

    `as_joins` gives for each task the join that is to take its place, if any.
    """
    everything = whole(*side, space.smallest)
    sizes, ends = everything.queries.sizes, [0]
    while ends[-1] < len(sizes):
        ends.append(int(np.searchsorted(sizes, np.int32(sizes[ends[-1]] * CLASS_RATIO), "right")))

    def between(start: int, end: int) -> Task:
        return everything.trimmed(slice(start, end)).by_key(space.keys)

    groups = [ends[i : i + JOINED_CLASSES + 1] for i in range(0, len(ends) - 1, JOINED_CLASSES)]
    joins = as_joins(between(own[0], own[-1]) for own in groups) if as_joins else ()
    for own, join in zip_longest(groups, joins):
        yield from [join] if join else starmap(between, pairwise(own))


def cut(tasks: Iterable[Task], limits: Limits, join_limits: Limits) -> list[Task]:
    """The same pairs in tasks within the limits, costliest first."""
    pending = list(tasks)
    total, done = sum(task.cost for task in pending), []
    while pending:
        task = pending.pop()
        if not task.pairs:
            continue
        task = task.trimmed(slice(None))
        shares, block_items, wider = join_limits if task.rounds else limits
        parts = max(-(-task.cost * shares // total), 1) if task.pairs > LEAST_PAIRS else 1
        if len(task.queries) > block_items or len(task.targets) > wider * block_items:
            pending += task.halves(wider * block_items)
        elif task.rounds and parts <= len(task.rounds):
            done += task.by_rounds(parts)
        elif parts > 1:
            pending += task.halves(wider * block_items)
        else:
            done.append(task)
    return sorted(done, key=lambda task: -task.cost)


def whole(queries: Block, targets: Block, smallest: Callable[[Items], Items]) -> Task:
    """`smallest` gives the least size that can match a query of each size."""
    sizes = queries.sizes
    high = np.arange(len(sizes)) if queries is targets else targets.keys.searchsorted(queries.keys)
    changes = np.flatnonzero(np.diff(sizes, prepend=-1))
    lowest = np.searchsorted(targets.keys, smallest(sizes[changes]).astype(np.int64) << 32)
    low = np.repeat(lowest.astype(np.int32), np.diff(changes, append=len(sizes)))
    return Task(queries, targets, low, high.astype(np.int32))


def _spaced(block: Block, most: int) -> slice:
    step = -(-len(block) // most)
    return slice(step // 2, len(block), step)
