"""Brings the answers of different programs into one form, so that they can be compared."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Labels = NDArray[np.int64]

NOISE, BORDER = -1, -2


def number_clusters(components: Labels) -> Labels:
    """Number components by their first row. Lone rows and blank ones (-1) are noise."""
    ids, firsts, inverse, sizes = np.unique(
        components, return_index=True, return_inverse=True, return_counts=True
    )
    clusters = np.flatnonzero((ids >= 0) & (sizes > 1))
    labels = np.full(len(ids), NOISE)
    labels[clusters[firsts[clusters].argsort()]] = np.arange(len(clusters))
    return labels[inverse]


def of_pairs(left: NDArray[Any], right: NDArray[Any], rows: int) -> Labels:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(left), bool), (left, right)), (rows, rows))
    return number_clusters(connected_components(graph, directed=False)[1])


def of_core_rows(labels: Labels, core: NDArray[Any]) -> Labels:
    """Clusters numbered by their first core row. DBSCAN leaves a border row's cluster open."""
    _, firsts, inverse = np.unique(labels[core], return_index=True, return_inverse=True)
    settled = np.where(labels < 0, NOISE, BORDER)
    settled[core] = firsts.argsort().argsort()[inverse]
    return settled
