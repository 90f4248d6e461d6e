"""Algorithm 2: rho-approximate DBSCAN by a summary of the core points.

Every core item has one of the summary within the radius r = rho * eps / 2. So the paper's
(1 + rho) eps is eps + 2r, and its (1 + rho / 2) eps is eps + r.
"""

import numpy as np

from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.paper.net import Net
from textdbscan.paper.space import MetricSpace
from textdbscan.paper.visitors import Counter, Links, Nearest
from textdbscan.search.dbscan import DbscanSink


def approximate_dbscan(
    space: MetricSpace, net: Net, weights: Longs, min_samples: int, radius: float
) -> tuple[Items, Flags]:
    """For each item, an id of its cluster (-1 for noise) and whether it is in the summary."""
    in_summary = summarize_core_points(space, net, weights, min_samples)
    summary = net[in_summary]
    groups = merge_inside_summary(space, summary, radius)
    anchors = np.where(in_summary, net.items, np.where(in_summary[net.centers], net.centers, -1))
    others = net[anchors < 0]
    anchors[others.items] = label_other_points(space, others, summary, radius)
    return np.where(anchors < 0, -1, groups[anchors]), in_summary


def summarize_core_points(space: MetricSpace, net: Net, weights: Longs, min_samples: int) -> Flags:
    """S*: each centre that is core, and the core members of the other centres' balls."""
    sizes, is_center = space.sizes, net.is_center
    balls = net.balls(sizes)
    lacking = np.where(net.ball_weights(weights) >= min_samples, 0, min_samples - weights)
    counter = Counter(space.eps, weights, lacking)
    space.visit(counter, net[is_center].balls(sizes), balls)
    undecided = ~is_center & (lacking[net.centers] > 0)
    space.visit(counter, net[undecided].balls(sizes), balls)
    return (is_center | undecided) & (lacking <= 0)


def merge_inside_summary(space: MetricSpace, summary: Net, radius: float) -> Items:
    """An id for each item, shared by those of the summary that steps of (1 + rho) eps link."""
    sink = DbscanSink(np.ones(len(space.sizes), np.int64), 1)
    space.visit(Links(space.eps + 2 * radius, sink), summary.balls(space.sizes))
    return sink.finish()[0]


def label_other_points(space: MetricSpace, others: Net, summary: Net, radius: float) -> Items:
    """For each of `others`, the closest of the summary within (1 + rho / 2) eps, or -1."""
    return nearest(space, others, summary, space.eps + radius)


def nearest(space: MetricSpace, queries: Net, targets: Net, reach: float) -> Items:
    """For each query, the closest target within reach, or -1."""
    sizes = space.sizes
    found = np.full(len(sizes), -1, np.int32)
    space.visit(Nearest(reach, found), queries.balls(sizes), targets.balls(sizes))
    return found[queries.items]
