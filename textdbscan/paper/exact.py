"""Section 3.1: exact DBSCAN on a net whose radius is at most eps / 2."""

import numpy as np

from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.paper.net import Net
from textdbscan.paper.space import MetricSpace
from textdbscan.paper.visitors import ClosestPairs, Matches, join_pairs
from textdbscan.search.dbscan import DbscanSink


def exact_dbscan(
    space: MetricSpace, net: Net, weights: Longs, min_samples: int
) -> tuple[Items, Flags]:
    """For each item, an id of its cluster (-1 for noise) and whether it is core."""
    # All members of a ball match each other, so those of a dense ball need no more to be core.
    dense = net.ball_weights(weights) >= min_samples
    sink = DbscanSink(weights, np.where(dense, 0, min_samples))
    join_pairs(sink, net.items[dense], net.centers[dense])
    label_core_points(space, net, dense, sink)
    merge_core_points(space, net[dense], sink)
    return identify_border_points(sink)


def label_core_points(space: MetricSpace, net: Net, dense: Flags, sink: DbscanSink) -> None:
    """Step 1: counts the matches of the items in sparse balls, among the neighbouring balls.

    The sink also joins or keeps these pairs, so the later steps don't measure them again.
    """
    balls = net.balls(space.sizes, leading=dense)
    first_sparse = int(np.count_nonzero(dense & net.is_center))
    space.visit(Matches(space.eps, sink), balls, first=first_sparse)


def merge_core_points(space: MetricSpace, dense: Net, sink: DbscanSink) -> None:
    """Step 2: merges neighbouring dense balls whose closest pair matches, by cover trees."""
    sizes = space.sizes
    centers = dense[dense.is_center].balls(sizes)
    # Most balls are joined by their centres alone, and then need no tree.
    space.visit(Matches(space.eps, sink), centers)
    space.visit(ClosestPairs(space.eps, sink, dense.balls(sizes)), centers)


def identify_border_points(sink: DbscanSink) -> tuple[Items, Flags]:
    """Step 3: an item that is not core joins its closest core match, or is an outlier.

    Such an item lies in a sparse ball, so step 1 has left all its matches in the sink.
    """
    return sink.finish()
