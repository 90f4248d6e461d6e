"""Algorithm 3: rho-approximate DBSCAN in three passes, holding only centres and undecided rows.

The passes take a batch of rows at a time, which threads and vector lanes can share.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple, Protocol

import numpy as np

from textdbscan.core.arrays import Items, Longs
from textdbscan.core.metric.approx import label_other_points, merge_inside_summary, nearest
from textdbscan.core.metric.net import Net, radius_guided_gonzalez
from textdbscan.core.metric.visitors import Counter
from textdbscan.core.metric.workers import Workers

# The centres get a new guide once they have grown by this factor. Until then, every row is
# measured against each of the latest.
REGUIDE_GROWTH = 1.1


class Row(NamedTuple):
    number: int
    value: Any


@dataclass(frozen=True)
class Batch:
    """Rows just read, in one space with the held rows. Those are its first items, in order."""

    workers: Workers
    fresh: Items  # the items that are not held
    item_of_row: Items  # for the rows just read, -1 for a blank one
    weights: Longs  # of each item, among the rows just read
    row: Callable[[int], Row]  # the first of an item


class Source(Protocol):
    def scan(self, held: Callable[[], list[Row]]) -> Iterator[Batch]:
        """One pass. Each batch comes with the rows that are held at the time."""

    def encode(self, rows: list[Row]) -> Workers:
        """A space whose items are these rows."""


@dataclass(frozen=True)
class Summary:
    """S*: the core rows that stand for all the others."""

    rows: list[Row]
    groups: Items  # an id of each one's cluster
    guide: Net


def first_pass(source: Source, min_samples: int, radius: float) -> tuple[list[Row], list[Row], int]:
    """Returns the centres found to be core, the undecided rows, and the most rows held.

    Undecided are the other centres and their balls (M), each of fewer than `min_samples` rows.
    """
    centers: list[Row] = []
    waiting: list[tuple[Row, int]] = []  # M, each with its centre's place in `centers`
    lacking = np.zeros(0, np.int64)  # what each centre still needs to be core
    guide, most_held = Net.of_centers(np.arange(0)), 0
    for batch in source.scan(lambda: centers + [row for row, _ in waiting]):
        workers, fresh, known = batch.workers, batch.fresh, len(centers)
        if known > REGUIDE_GROWTH * len(guide):
            guide = _guide(workers, known)
        targets = guide + Net.of_centers(np.arange(len(guide), known))
        owners = nearest(workers, Net.of_centers(fresh), targets, workers.narrowed(radius))

        # Rows that no ball takes start new ones.
        net = radius_guided_gonzalez(workers, fresh[owners < 0], radius)
        new = net.items[net.is_center]
        owners[owners < 0] = known + np.searchsorted(new, net.centers)
        centers.extend(map(batch.row, new.tolist()))
        lacking = np.append(lacking, np.full(len(new), min_samples))
        lacking = _count(batch, np.append(np.arange(known), new), lacking)

        waits = (lacking[owners] > 0) & ~np.isin(fresh, new)
        waiting[:] = [(row, owner) for row, owner in waiting if lacking[owner] > 0]
        rows = map(batch.row, fresh[waits].tolist())
        waiting.extend(zip(rows, owners[waits].tolist(), strict=True))
        most_held = max(most_held, len(centers) + len(waiting))
    undecided = [*compress(centers, lacking > 0), *(row for row, _ in waiting)]
    return list(compress(centers, lacking <= 0)), undecided, most_held


def second_pass(source: Source, undecided: list[Row], min_samples: int) -> list[Row]:
    """The undecided rows that are core. Centres count anew: they missed the rows before them."""
    lacking = np.full(len(undecided), min_samples, np.int64)
    for batch in source.scan(lambda: undecided):
        lacking = _count(batch, np.arange(len(undecided)), lacking)
    return list(compress(undecided, lacking <= 0))


def merge_offline(source: Source, core: list[Row], radius: float) -> Summary:
    rows = sorted(core, key=lambda row: row.number)
    workers = source.encode(rows)
    guide = _guide(workers, len(rows))
    return Summary(rows, merge_inside_summary(workers, guide, radius), guide)


def third_pass(source: Source, summary: Summary, radius: float) -> Iterator[Items]:
    """For each batch, an id of each row's cluster, -1 for noise.

    A row takes the cluster of the closest of the summary. If its centre is in the summary, those
    two are within 2r and so in one cluster, as the paper's rule has it.
    """
    groups = np.append(summary.groups, np.int32(-1))
    for batch in source.scan(lambda: summary.rows):
        others = Net.of_centers(batch.fresh)
        anchors = label_other_points(batch.workers, others, summary.guide, radius)
        yield np.concatenate([summary.groups, groups[anchors], groups[-1:]])[batch.item_of_row]


def _guide(workers: Workers, count: int) -> Net:
    """A coarser net on the first items, which spares a row the distances to most of them."""
    return radius_guided_gonzalez(workers, np.arange(count, dtype=np.int32), workers.eps)


def _count(batch: Batch, items: Longs, lacking: Longs) -> Longs:
    """What each of `items` still lacks to be core, after its matches in the batch."""
    workers, sizes = batch.workers, batch.workers.space.sizes
    remaining = np.zeros_like(batch.weights)
    remaining[items] = lacking - batch.weights[items]
    queries = Net.of_centers(np.flatnonzero(remaining > 0))
    targets = Net.of_centers(np.flatnonzero(batch.weights))
    counter = Counter(workers.eps, batch.weights, remaining)
    workers.visit(counter, queries.balls(sizes), targets.balls(sizes))
    return remaining[items]
