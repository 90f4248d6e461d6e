"""The two halves of the loop in Algorithm 1: choose the farthest item, and update the others."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle
from textdbscan.paper.measuring cimport measure, widened

import numpy as np

# Measuring a ball's centre may spare its members. With fewer than this, it rarely pays.
cdef size_t WORTH_PRUNING = 4


def choose_centers(
    Oracle oracle, vector[int] candidates, vector[double] offsets, double bar, double radius
):
    """Takes the farthest candidate as a centre, for as long as no other item could be farther.

    `offsets` are the distances to the centres so far, and no other item's is above `bar`.
    Returns the new centres, and the offset that each had when it was taken.
    """
    cdef vector[int] chosen
    cdef vector[double] spacings, distances
    cdef size_t i, farthest
    cdef double offset
    with nogil:
        while not candidates.empty():
            farthest = 0
            for i in range(offsets.size()):
                if offsets[i] > offsets[farthest]:
                    farthest = i
            offset = offsets[farthest]
            if offset < bar or offset <= radius:
                break
            chosen.push_back(candidates[farthest])
            spacings.push_back(offset)
            candidates.erase(candidates.begin() + farthest)
            offsets.erase(offsets.begin() + farthest)
            measure(oracle, chosen.back(), candidates, offset, distances)
            for i in range(offsets.size()):
                offsets[i] = min(offsets[i], distances[i])
            oracle.watch.advance(1)
    return np.array(chosen, np.int32), np.array(spacings)


def update_cover_sets(
    Oracle oracle,
    const int32_t[::1] items,
    vector[int] chosen,
    int32_t[::1] centers,
    double[::1] offsets,
):
    """Moves each of `items` to the closest new centre, if that is closer than its own.

    A centre can only take an item whose own centre is within twice the item's offset.
    """
    cdef unordered_map[int, size_t] counts, ball_of
    cdef vector[vector[int]] members  # of each ball that is worth pruning
    cdef vector[int] hubs, loose, asked  # those balls' centres, and the items of other balls
    cdef vector[double] radii, apart, distances
    cdef double widest = 0, cutoff, from_hub
    cdef Py_ssize_t i
    cdef size_t b
    cdef int item, center
    with nogil:
        for i in range(items.shape[0]):
            # Cython guards `insert` against a lack of memory, but not a key that `[]` adds.
            counts.insert(pair[int, size_t](centers[items[i]], 0))
            counts[centers[items[i]]] += 1
        for i in range(items.shape[0]):
            item = items[i]
            center = centers[item]
            if offsets[item] == INFINITY or counts[center] < WORTH_PRUNING:
                loose.push_back(item)
                continue
            if not ball_of.count(center):
                ball_of.insert(pair[int, size_t](center, hubs.size()))
                hubs.push_back(center)
                radii.push_back(0)
                members.resize(hubs.size())
            b = ball_of[center]
            members[b].push_back(item)
            radii[b] = max(radii[b], offsets[item])
            widest = max(widest, radii[b])

        for center in chosen:
            measure(oracle, center, hubs, widened(2 * widest), apart)
            asked.assign(loose.begin(), loose.end())
            for b in range(hubs.size()):
                if apart[b] <= widened(2 * radii[b]):
                    for item in members[b]:
                        # An item that has just moved is known only to lie within its old ball.
                        from_hub = offsets[item] if centers[item] == hubs[b] else radii[b]
                        if apart[b] <= widened(from_hub + offsets[item]):
                            asked.push_back(item)
            cutoff = 0
            for item in asked:
                cutoff = max(cutoff, offsets[item])
            measure(oracle, center, asked, cutoff, distances)
            for b in range(asked.size()):
                if distances[b] < offsets[asked[b]]:
                    centers[asked[b]], offsets[asked[b]] = center, distances[b]
