"""The filtered search of one unit, in the shape of tile that a cost model finds cheapest."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdbscan.core import brute
from textdbscan.core.arrays import Items
from textdbscan.core.filter import deletions
from textdbscan.core.filter.letters import Letters, band_cost, pair_cost
from textdbscan.core.filter.scan import Scan
from textdbscan.core.filter.tile import Tile
from textdbscan.core.oracle import Oracle
from textdbscan.core.sink import Sink
from textdbscan.core.texts import Texts
from textdbscan.core.units import Unit

LANES = 512
LONGEST_GRAM = 4
FEWEST_BITS, MOST_BITS = 8, 18  # 16 KB to 16 MB of rows
# Shapes are tried until the trials have cost this share of the cheapest search found.
TRIAL_SHARE = 0.06

# Rough costs in nanoseconds. They steer the choice of shape, never the answer.
TRIAL_START = 50_000  # the Python around one rehearsal
PLAN_UNIT = 6  # planning one unit of a query
FILL_UNIT = 1.5  # entering one unit of a target into a tile
FILL_ROW = 1.0  # clearing or spreading one row
CACHED_BITS = 13  # a tile of up to this size stays in the second-level cache
LOAD_ROW = 0.9  # adding up one row of such a tile
LEAST_VISIT = 12  # of one query to one tile
INDEX_UNIT = 6  # one unit of one text in the index of deletions


@dataclass(frozen=True)
class Grams:
    """What a metric promises: a match lacks at most `spoiled` of a query's disjoint grams."""

    texts: Texts
    spoiled: Callable[[Items], Items]  # by the query's size; also how far a gram can move
    gap: int = 0  # units between two grams, so that no edit spoils both
    is_set: bool = False  # each unit is a gram already, and has no position


class Shape(NamedTuple):
    gram: int  # units in a gram
    span: int  # zones within a gram's reach; 1 ignores positions
    bits: int  # the tile has 2 ** bits rows


# The changes of shape to try, the most promising first.
STEPS = [
    Shape(-1, 0, 0),
    Shape(1, 0, 0),
    Shape(0, 2, 1),
    Shape(0, 0, 1),
    Shape(0, 2, 0),
    Shape(0, 0, -1),
    Shape(0, -1, 0),
]


class Trial(NamedTuple):
    cost: float
    shape: Shape
    tile: Tile
    rarity: NDArray[np.uint8]


def search(oracle: Oracle, sink: Sink, unit: Unit, grams: Grams) -> None:
    model = CostModel(oracle, unit, grams)
    guess = model.guess()
    if model.pairs * model.verification < 2 * model.filling(guess):
        return brute.search(oracle, sink, unit)
    if model.indexing() < model.filling(guess) + model.visits * LEAST_VISIT:
        return deletions.search(oracle, sink, unit, grams.texts)
    best = model.improve(guess)
    longest = int(unit.queries.sizes[-1])
    letters = None if grams.is_set else Letters(grams.texts, longest, 1 + grams.gap)
    Scan(oracle, best.tile, unit, model.spoiled, best.rarity).run(sink, letters, unit.cost)


class CostModel:
    """Foretells what a unit costs in each shape, by rehearsing a sample of it."""

    def __init__(self, oracle: Oracle, unit: Unit, grams: Grams) -> None:
        self.oracle, self.unit, self.grams = oracle, unit, grams
        sizes = unit.queries.sizes
        self.spoiled = grams.spoiled(sizes)
        self.size, self.reach = int(sizes[len(sizes) // 2]), int(self.spoiled[-1])
        self.edits = int(self.spoiled[len(sizes) // 2])
        self.pairs = unit.pairs
        self.tiles = -(-len(unit.targets) // LANES)
        self.visits = self.pairs / LANES + len(unit.queries)
        self.verification = pair_cost(self.size, self.edits)
        probes = min(max(len(sizes) // 64, 16), LANES)
        lanes = min(max(len(unit.targets) // 8, 64), LANES)
        self.sample = unit.sample(probes, lanes)

    def guess(self) -> Shape:
        """The longest grams of which there are enough, in a tile that each text fills thinly."""
        bits = (self.size * 32).bit_length()
        bits = min(max(bits, FEWEST_BITS), max(bits - 2, CACHED_BITS), MOST_BITS)
        if self.grams.is_set:
            return Shape(1, 1, bits)
        gram = int(self.size / (1.4 * self.edits + 1)) - self.grams.gap
        return Shape(min(max(gram, 1), LONGEST_GRAM), 3, bits)

    def improve(self, shape: Shape) -> Trial:
        """Climbs from `shape` to cheaper ones, for as long as trying is cheap beside searching."""
        best, tried = self.rehearse(shape), {shape}
        # The third pass caps the cost of a search. Shapes are ranked without that cap, which would
        # make all the weak ones look alike.
        spent, cap = 0.0, self.visits * band_cost(self.size, self.edits * (1 + self.grams.gap))
        planning = len(self.sample.queries) * self.size * PLAN_UNIT
        while untried := [shape for shape in self.neighbours(best.shape) if shape not in tried]:
            shape = untried[0]
            spent += TRIAL_START + 3 * self.filling(shape) / self.tiles + planning
            if spent > TRIAL_SHARE * min(best.cost, cap):
                break
            tried.add(shape)
            best = min(best, self.rehearse(shape), key=lambda trial: trial.cost)
        return best

    def neighbours(self, shape: Shape) -> list[Shape]:
        steps = [step for step in STEPS if not (self.grams.is_set and (step.gram or step.span))]
        shapes = [Shape(*map(add, shape, step)) for step in steps]
        return [
            Shape(gram, span, bits)
            for gram, span, bits in shapes
            if 1 <= gram <= LONGEST_GRAM and span >= 1 and FEWEST_BITS <= bits <= MOST_BITS
        ]

    def filling(self, shape: Shape) -> float:
        rows = self.tiles * shape.span << shape.bits
        return len(self.unit.targets) * self.size * FILL_UNIT + rows * FILL_ROW

    def indexing(self) -> float:
        """The cost of the index of deletions, where it applies."""
        if self.reach != 1 or self.grams.gap or self.grams.is_set or not self.unit.queries.sizes[0]:
            return math.inf
        return (len(self.unit.queries) + len(self.unit.targets)) * self.size * INDEX_UNIT

    def rehearse(self, shape: Shape) -> Trial:
        sample = self.sample
        tile = Tile(self.grams.texts, shape, self.grams.gap, self.reach)
        rarity = tile.rarities(sample.targets.items)
        scan = Scan(self.oracle, tile, sample, self.grams.spoiled(sample.queries.sizes), rarity)
        scan.rehearse()
        scale = self.pairs / max(sample.pairs, 1)
        walks = min(scan.walks * scale, self.visits)
        loads = self.visits * scan.loads / scan.visits + walks * (self.size + 50)
        load = LOAD_ROW * 1.3 ** min(max(shape.bits - CACHED_BITS, 0), 3)
        verifying = scan.survivors * scale * self.verification
        return Trial(self.filling(shape) + loads * load + verifying, shape, tile, rarity)
