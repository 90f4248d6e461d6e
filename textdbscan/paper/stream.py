"""Algorithm 3: rho-approximate DBSCAN in three passes, holding only centres and undecided rows.

The passes take a batch of rows at a time, which threads and vector lanes can share.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.corpus.items import Corpus
from textdbscan.errors import warn
from textdbscan.paper.approx import label_other_points, merge_inside_summary, nearest
from textdbscan.paper.batches import Batch, Row, Stream
from textdbscan.paper.net import Net, radius_guided_gonzalez
from textdbscan.paper.space import MetricSpace
from textdbscan.paper.visitors import Counter

# The centres get a new guide once they have grown by this factor. Until then, every row is
# measured against each of the latest.
REGUIDE_GROWTH = 1.1
# Holding most rows deserves a warning only from this many on.
MANY_HELD = 1000


@dataclass(frozen=True)
class Summary:
    """S*: the core rows that stand for all the others."""

    rows: list[Row]
    groups: Items  # an id of each one's cluster
    guide: Net


def streamed_dbscan(stream: Stream, corpus: Corpus, min_samples: int) -> tuple[Items, Flags, int]:
    """For a stream of the corpus's rows: each item's group and core flag, and the rows held."""
    summary, held = summarize(stream, min_samples)
    groups = np.concatenate([np.zeros(0, np.int32), *third_pass(stream, summary)])
    core = np.isin(corpus.items, corpus.item_of_row[[row.number for row in summary.rows]])
    return groups[corpus.first_row], core, held


def summarize(stream: Stream, min_samples: int) -> tuple[Summary, int]:
    """The first two passes and the merge. Also returns the most rows held."""
    core, undecided, held = first_pass(stream, min_samples)
    if held >= MANY_HELD and 2 * held > (stream.rows or 0):
        exact = "filter" if stream.comparison.metric.has_filter else "auto"
        warn(
            f"the stream holds {held:,} of {stream.rows:,} rows, since few are close to each "
            f"other: algorithm {exact} is exact, and faster on such data"
        )
    core += second_pass(stream, undecided, min_samples)
    return merge_offline(stream, core), held


def first_pass(stream: Stream, min_samples: int) -> tuple[list[Row], list[Row], int]:
    """Returns the centres found to be core, the undecided rows, and the most rows held.

    Undecided are the other centres and their balls (M), each of fewer than `min_samples` rows.
    """
    centers: list[Row] = []
    waiting: list[tuple[Row, int]] = []  # M, each with its centre's place in `centers`
    lacking = np.zeros(0, np.int64)  # what each centre still needs to be core
    guide, most_held = Net.of_centers(np.arange(0)), 0
    for batch in stream.scan(lambda: centers + [row for row, _ in waiting]):
        space, fresh, known = batch.space, batch.fresh, len(centers)
        if known > REGUIDE_GROWTH * len(guide):
            guide = _guide(space, known)
        targets = guide + Net.of_centers(np.arange(len(guide), known))
        owners = nearest(space, Net.of_centers(fresh), targets, space.narrowed(stream.radius))

        # Rows that no ball takes start new ones.
        net = radius_guided_gonzalez(space, fresh[owners < 0], stream.radius)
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


def second_pass(stream: Stream, undecided: list[Row], min_samples: int) -> list[Row]:
    """The undecided rows that are core. Centres count anew: they missed the rows before them."""
    lacking = np.full(len(undecided), min_samples, np.int64)
    for batch in stream.scan(lambda: undecided):
        lacking = _count(batch, np.arange(len(undecided)), lacking)
    return list(compress(undecided, lacking <= 0))


def merge_offline(stream: Stream, core: list[Row]) -> Summary:
    rows = sorted(core, key=lambda row: row.number)
    space = stream.encode(rows)
    guide = _guide(space, len(rows))
    return Summary(rows, merge_inside_summary(space, guide, stream.radius), guide)


def third_pass(stream: Stream, summary: Summary) -> Iterator[Items]:
    """For each batch, an id of each row's cluster, -1 for noise.

    A row takes the cluster of the closest of the summary. If its centre is in the summary, those
    two are within 2r and so in one cluster, as the paper's rule has it.
    """
    groups = np.append(summary.groups, np.int32(-1))
    for batch in stream.scan(lambda: summary.rows):
        others = Net.of_centers(batch.fresh)
        anchors = label_other_points(batch.space, others, summary.guide, stream.radius)
        yield np.concatenate([summary.groups, groups[anchors], groups[-1:]])[batch.item_of_row]


def _guide(space: MetricSpace, count: int) -> Net:
    """A coarser net on the first items, which spares a row the distances to most of them."""
    return radius_guided_gonzalez(space, np.arange(count, dtype=np.int32), space.eps)


def _count(batch: Batch, items: Longs, lacking: Longs) -> Longs:
    """What each of `items` still lacks to be core, after its matches in the batch."""
    space, sizes = batch.space, batch.space.sizes
    remaining = np.zeros_like(batch.weights)
    remaining[items] = lacking - batch.weights[items]
    queries = Net.of_centers(np.flatnonzero(remaining > 0))
    targets = Net.of_centers(np.flatnonzero(batch.weights))
    counter = Counter(space.eps, batch.weights, remaining)
    space.visit(counter, queries.balls(sizes), targets.balls(sizes))
    return remaining[items]
