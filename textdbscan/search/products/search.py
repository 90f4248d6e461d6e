"""The products of one task, on as many coordinates of its outlines as a sample finds cheapest.

Half the squared distance of two outlines is half their squared lengths, less their product. With
the lengths and the threshold as two more coordinates, a pair may match if its product is 0 or more.
"""

import numpy as np

from textdbscan.core.blas import single_threaded
from textdbscan.core.oracle import Oracle
from textdbscan.core.vectors import LONGEST, ROUGHNESS, VANISHING, Singles, Vectors
from textdbscan.metrics.space import Space
from textdbscan.search.products.sifting import sift
from textdbscan.search.sinks import Sink
from textdbscan.search.tasks import Task

# One product's queries and targets. A larger one leaves the cache; a smaller, BLAS's best speed.
TILE_QUERIES, TILE_TARGETS = 256, 1024
WIDTHS = (6, 14, 30, 45, 61, 93, 125)  # leading coordinates. A factor has three more
SAMPLED = 256  # queries, and as many targets

# Rough costs in nanoseconds. They steer the width, never the answer.
PAIR, PAIR_COORDINATE = 0.25, 0.025
RULING_OUT = 200  # a pair by its whole outlines
SETTLING_NUMBER = 1.2  # by the plain loop


def search(oracle: Oracle, sink: Sink, task: Task, space: Space) -> None:
    queries, targets, low, high = task.queries.items, task.targets.items, task.low, task.high
    vectors, reach, weight = *_framed(space), task.weight
    products = np.empty(TILE_QUERIES * TILE_TARGETS, np.float32)
    with single_threaded():
        width, _ = cheapest(task, space)
        left, right = _factors(vectors.take(queries), vectors.take(targets), width, reach)
        for first in range(0, len(queries), TILE_QUERIES):
            ours = slice(first, first + TILE_QUERIES)
            end = int(high[ours][-1])
            for start in range(low[first], end, TILE_TARGETS):
                theirs = slice(start, min(start + TILE_TARGETS, end))
                shape = len(left[ours]), len(right[theirs])
                tile = products[: shape[0] * shape[1]].reshape(shape)
                np.matmul(left[ours], right[theirs].T, out=tile)
                bounds = low[ours] - start, high[ours] - start
                sift(oracle, sink, tile, queries[ours], targets[theirs], *bounds)
            oracle.watch.skip(int((high[ours] - low[ours]).sum()) * weight)


def cheapest(task: Task, space: Space) -> tuple[int | None, float]:
    """The width, with None for the whole vectors, and what a pair then costs."""
    vectors, reach = _framed(space)
    size, axes = len(vectors.center), vectors.outlines.shape[1] - 2
    sample = task.sample(SAMPLED, SAMPLED)
    blocks = vectors.take(sample.queries.items), vectors.take(sample.targets.items)

    def passing(width: int | None) -> float:
        left, right = _factors(*blocks, width, reach)
        return np.count_nonzero(left @ right.T >= 0) / (len(left) * len(right))

    by_outlines = passing(axes)
    costs: dict[int | None, float] = {None: size * PAIR_COORDINATE} if axes < size else {}
    settling = (by_outlines - passing(None)) * size * SETTLING_NUMBER if costs else 0
    for width in (*(width for width in WIDTHS if width < axes), axes):
        ruling_out = (passing(width) - by_outlines) * RULING_OUT
        costs[width] = width * PAIR_COORDINATE + ruling_out + settling
    best = min(costs, key=costs.__getitem__)
    return best, PAIR + costs[best]


def _framed(space: Space) -> tuple[Vectors, float]:
    """The leading column, and in its frame, the greatest distance of a match."""
    vectors = space.columns[space.lead]
    assert isinstance(vectors, Vectors)
    return vectors, min((space.reach + VANISHING) / vectors.scale, 4 * LONGEST)


def _factors(
    queries: Vectors, targets: Vectors, width: int | None, reach: float
) -> tuple[Singles, Singles]:
    left, right = _factor(queries, width), _factor(targets, width)
    slack = 1 + _rounding(left.shape[1])
    left[:, -2] = left[:, -1] + (reach**2 / 2 * slack + ROUGHNESS**4)
    left[:, -1] = 1
    return left, right


def _factor(vectors: Vectors, width: int | None) -> Singles:
    """The leading coordinates, the length of the rest, 1, and minus half the squared length."""
    outlines = vectors.outlined() if width is None else vectors.outlines
    width = outlines.shape[1] - 2 if width is None else width
    factor, rest = np.ones((len(outlines), width + 3), np.float32), outlines[:, 1 + width :]
    factor[:, :width] = outlines[:, 1 : 1 + width]
    factor[:, width] = np.sqrt(np.einsum("ij,ij->i", rest, rest))
    lengths = outlines[:, 0]
    # A vector without an outline may match any other.
    halves = lengths**2 * np.float32((1 - min(_rounding(width + 3), 1)) / 2)
    factor[:, -1] = np.where(lengths < np.inf, -halves, 100 * LONGEST**2)
    return factor


def _rounding(coordinates: int) -> float:
    """Covers the error of the outlines and of their product, as a share of the squared lengths."""
    return ROUGHNESS + 4 * coordinates * float(np.finfo(np.float32).eps)
