"""The filtered search of one task, in the shape of tile that a cost model finds cheapest."""

import math
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdbscan.core.oracle import Oracle
from textdbscan.metrics.base import Grams
from textdbscan.search import brute
from textdbscan.search.filter import deletions
from textdbscan.search.filter.letters import Letters, band_cost
from textdbscan.search.filter.scan import Scan
from textdbscan.search.filter.tile import TILE_TEXTS, Tile
from textdbscan.search.sinks import Sink
from textdbscan.search.tasks import Task

LONGEST_GRAM = 4
FEWEST_BITS, MOST_BITS = 8, 18  # 16 KB to 16 MB of rows
# Shapes are tried until the trials have cost this share of the cheapest search found.
TRIAL_SHARE = 0.06

CROWDS = (2, 3, 4, 6, 8, 12, 16)
CROWDED_BITS = 15  # a crowded tile grows up to this size, which stays in the third-level cache

# Rough costs in nanoseconds. They steer the choice of shape, never the answer.
TRIAL_START = 50_000  # the Python around one rehearsal
PLAN_UNIT = 6  # planning one unit of a query
FILL_UNIT = 1.5  # entering one unit of a target into a tile
FILL_ROW = 1.0  # clearing or spreading one row
CACHED_BITS = 13  # a tile of up to this size stays in the second-level cache
LOAD_ROW = 0.9  # adding up one row of such a tile
BIT_FACTOR = 1.15  # for each bit more
LISTED_VISIT = 1.5  # times the usual, since a tile that few queries visit stays cold
LEAST_VISIT = 12  # of one query to one tile
INDEX_UNIT = 6  # one unit of one text in the index of deletions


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
    adding: float  # the first pass's part of it
    shape: Shape
    tile: Tile
    rarity: NDArray[np.uint8]
    passed: float  # the share of the pairs that the first two passes leave
    crowd: int = 1  # tiles that are first tried as one


def search(oracle: Oracle, sink: Sink, task: Task, grams: Grams) -> None:
    model = CostModel(oracle, task, grams)
    guess = model.guess()
    if model.pairs * model.verification < 2 * model.filling(guess):
        return brute.search(oracle, sink, task)
    if model.indexing() < model.filling(guess) + model.visits * LEAST_VISIT:
        return deletions.search(oracle, sink, task, grams.texts)
    best = model.crowded(model.improve(guess))
    longest = int(max(task.queries.sizes.max(), task.targets.sizes.max()))
    letters = None if grams.is_set else Letters(oracle, grams.texts, longest, 1 + grams.gap)
    Scan(oracle, best.tile, task, model.spoiled, best.rarity).run(
        sink, letters, best.crowd, task.cost
    )


def row_cost(shape: Shape) -> float:
    return LOAD_ROW * BIT_FACTOR ** min(max(shape.bits - CACHED_BITS, 0), 3)


class CostModel:
    """Foretells what a task costs in each shape, by rehearsing a sample of it."""

    def __init__(self, oracle: Oracle, task: Task, grams: Grams) -> None:
        self.oracle, self.task, self.grams = oracle, task, grams
        sizes = task.queries.sizes
        self.spoiled = grams.spoiled(sizes)
        self.size, self.reach = int(sizes[len(sizes) // 2]), int(self.spoiled.max())
        self.edits = int(self.spoiled[len(sizes) // 2])
        self.pairs = task.pairs
        self.tiles = -(-len(task.targets) // TILE_TEXTS)
        self.visits = self.pairs / TILE_TEXTS + len(task.queries)
        self.verification = oracle.cost(self.size, self.edits)
        probes = min(max(len(sizes) // 64, 16), TILE_TEXTS)
        lanes = min(max(len(task.targets) // 8, 64), TILE_TEXTS)
        self.sample = task.sample(probes, lanes)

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

    def crowded(self, single: Trial) -> Trial:
        """Tries ever more texts in a lane, for as long as that is cheaper and cheap to try."""
        best, spent, (gram, span, bits) = single, 0.0, single.shape
        spoiled = self.grams.spoiled(self.sample.queries.sizes)
        for crowd in (crowd for crowd in CROWDS if 2 * crowd <= self.tiles):
            grown = min(bits + (crowd - 1).bit_length(), max(bits, CROWDED_BITS))
            shape = Shape(gram, 3 if span == 2 else span, grown)  # a crowd needs narrow zones
            spent += TRIAL_START + (2 * crowd + 2) * self.filling(shape) / self.tiles
            if spent > TRIAL_SHARE * single.adding:
                break
            tile = Tile(self.grams.texts, shape, self.grams.gap, self.reach)
            # Plans avoid the grams of one half, so only the other half is a fair trial of them.
            targets = self.task.sample(1, 2 * crowd * TILE_TEXTS).targets
            rarity = tile.rarities(targets[::2].items)
            scan = Scan(self.oracle, tile, self.sample, spoiled, rarity)
            through = scan.rehearse_crowd(targets[1::2].items)
            adding = self.visits * (1 / crowd + LISTED_VISIT * through) * self.visit(scan, shape)
            filling = 2 * self.filling(shape) - self.filling(single.shape)
            cost = single.cost - single.adding + adding + filling
            if cost >= best.cost:
                break
            best = single._replace(cost=cost, shape=shape, tile=tile, rarity=rarity, crowd=crowd)
        return best

    def visit(self, scan: Scan, shape: Shape) -> float:
        """The cost of the first pass of one query."""
        return scan.loads / scan.visits * row_cost(shape)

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
        return len(self.task.targets) * self.size * FILL_UNIT + rows * FILL_ROW

    def indexing(self) -> float:
        """The cost of the index of deletions, where it applies."""
        if (
            self.reach != 1
            or self.grams.gap
            or self.grams.is_set
            or not self.task.queries.sizes.min()
        ):
            return math.inf
        return (len(self.task.queries) + len(self.task.targets)) * self.size * INDEX_UNIT

    def rehearse(self, shape: Shape) -> Trial:
        sample = self.sample
        tile = Tile(self.grams.texts, shape, self.grams.gap, self.reach)
        rarity = tile.rarities(sample.targets.items)
        scan = Scan(self.oracle, tile, sample, self.grams.spoiled(sample.queries.sizes), rarity)
        scan.rehearse()
        scale = self.pairs / max(sample.pairs, 1)
        walks = min(scan.walks * scale, self.visits)
        adding = self.visits * self.visit(scan, shape)
        verifying = scan.survivors * scale * self.verification
        cost = self.filling(shape) + adding + walks * (self.size + 50) * row_cost(shape) + verifying
        return Trial(cost, adding, shape, tile, rarity, scan.survivors / max(sample.pairs, 1))
