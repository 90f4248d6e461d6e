"""Sends a search's items to a cluster once, in parcels from which each task takes its blocks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items, Longs
from textdbscan.metrics.space import Space
from textdbscan.search.sinks import Recipe
from textdbscan.search.tasks import Block, Task, whole

# Units in a parcel. A task fetches whole parcels, and the scheduler keeps track of each.
PARCEL_UNITS = 1 << 22
ITEM_UNITS = 32  # what else travels with an item is worth about so many


class Parcel(NamedTuple):
    first: int  # the place of its first item, in the order of all that travel
    items: Items
    space: Space
    values: list[NDArray[Any]]  # that the sink needs of each item


class Address(NamedTuple):
    """A block in four numbers: all the items between two places and between two of its keys."""

    first: int
    last: int
    least: int
    most: int

    def among(self, places: Longs, keys: Longs) -> NDArray[np.bool_]:
        is_placed = (self.first <= places) & (places <= self.last)
        return is_placed & (self.least <= keys) & (keys <= self.most)


@dataclass(frozen=True)
class Order:
    """A task without its items."""

    queries: Address
    targets: Address
    rounds: range | None
    make_sink: Callable[..., Any]

    def filled(self, parcels: Sequence[Parcel]) -> tuple[Space, Task, Recipe]:
        """With just its own items, numbered from 0 in the same order."""
        places = np.concatenate([one.first + np.arange(len(one.items)) for one in parcels])
        items = np.concatenate([parcel.items for parcel in parcels])
        space = Space.joined([parcel.space for parcel in parcels])
        keys = space.sizes.astype(np.int64) << 32 | items
        is_query, is_target = self.queries.among(places, keys), self.targets.among(places, keys)
        own = np.flatnonzero(is_query | is_target)
        own = own[np.argsort(items[own])]
        space, numbers = space.take(own), np.arange(len(own), dtype=np.int32)
        queries, targets = (Block.of(numbers[s[own]], space.sizes) for s in (is_query, is_target))
        task = whole(queries, targets, space.smallest).by_key(space.keys)
        values = zip(*(parcel.values for parcel in parcels), strict=True)
        recipe = Recipe(self.make_sink, [np.concatenate(parts)[own] for parts in values])
        return space, replace(task, rounds=self.rounds), recipe


class Parcels:
    """The sides one after the other, each in the order of its blocks."""

    def __init__(self, space: Space, sides: Sequence[Block], recipe: Recipe) -> None:
        self.space, self.recipe = space, recipe
        ordered = [side.items for side in sides]
        if (keys := space.keys) is not None:
            ordered = [items[np.argsort(keys[items], kind="stable")] for items in ordered]
        self.items = np.concatenate(ordered)
        self.places = np.zeros(len(space), np.int32)
        self.places[self.items] = np.arange(len(self.items))
        units = np.cumsum(space.sizes[self.items] + ITEM_UNITS, dtype=np.int64)
        starts = np.flatnonzero(np.diff(units // PARCEL_UNITS, prepend=-1))
        self.starts = np.append(starts, len(units))

    def __getitem__(self, number: int) -> Parcel:
        first, end = self.starts[number : number + 2].tolist()
        items = self.items[first:end]
        space = self.space.take(items).for_travel()
        return Parcel(first, items, space, self.recipe.take(items).values)

    def order(self, task: Task) -> Order:
        blocks = self._address(task.queries), self._address(task.targets)
        return Order(*blocks, task.rounds, self.recipe.make)

    def needed(self, order: Order) -> list[int]:
        ends = [[block.first, block.last] for block in (order.queries, order.targets)]
        spans = (np.searchsorted(self.starts, ends, "right") - 1).tolist()
        return sorted({number for first, last in spans for number in range(first, last + 1)})

    def _address(self, block: Block) -> Address:
        places = self.places[block.items]
        return Address(*map(int, (places.min(), places.max(), block.keys.min(), block.keys.max())))
