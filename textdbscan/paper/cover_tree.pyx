"""The cover tree of Beygelzimer, Kakade and Langford, with one node for all levels of an item."""

from libc.math cimport INFINITY, frexp, ldexp
from libc.stdint cimport int32_t

from textdbscan.paper.measuring cimport measure, widened


cdef class CoverTree:
    """Nodes of level i are more than 2^i apart, and within 2^(i+1) of their parents.

    Levels count in units of `resolution` and end there: an item that close to a node shares it.
    So the nodes are a net of just that radius, where a level of a deeper tree would cover only
    within twice its own. With a resolution of 0, only items at distance 0 share a node.
    """

    def __init__(self, double resolution=0):
        self.resolution = resolution

    cdef int find(self, Oracle oracle, int item, bint covering, Found* best) except -1 nogil:
        """Improves `best` to the closest node within its distance, the oldest on a tie.

        With `covering`, only among the nodes that have the item within their scale.
        """
        cdef Found found
        cdef vector[Found] frontier
        cdef vector[int] asked, items
        cdef vector[double] distances
        cdef double cutoff = 0, reach
        cdef Node* node
        cdef size_t i
        cdef int child
        if self.nodes.size():
            asked.push_back(0)
            items.push_back(self.nodes[0].item)
            cutoff = best.distance + self.nodes[0].extent
        while not asked.empty():
            measure(oracle, item, items, widened(cutoff), distances)
            frontier.clear()
            for i in range(asked.size()):
                found = Found(asked[i], distances[i])
                if found.distance > widened(cutoff):
                    continue
                if is_closer(found, best[0]) and (
                    not covering or found.distance <= self.nodes[found.node].scale
                ):
                    best[0] = found
                if not self.children[found.node].empty():
                    frontier.push_back(found)
            asked.clear()
            items.clear()
            cutoff = 0
            for found in frontier:
                for child in self.children[found.node]:
                    node = &self.nodes[child]
                    reach = min(best.distance, node.scale) if covering else best.distance
                    reach += node.extent
                    if found.distance <= widened(reach + node.offset):
                        asked.push_back(child)
                        items.push_back(node.item)
                        cutoff = max(cutoff, reach)
        return 0

    cdef int insert(self, Oracle oracle, int item) except -1 nogil:
        """Returns the item's node."""
        cdef Found parent = Found(-1, INFINITY)
        self.find(oracle, item, True, &parent)
        return self.attach(item, parent)

    cdef int attach(self, int item, Found parent) except -1 nogil:
        """Hangs an item under the closest node that covers it, which keeps every level apart."""
        cdef int node = self.nodes.size(), above = parent.node
        cdef double distance = parent.distance
        if above >= 0 and distance <= self.resolution:
            return above
        self.nodes.push_back(Node(item, above, distance, self.scale_below(distance), 0))
        self.children.resize(node + 1)
        if above >= 0:
            self.children[above].push_back(node)
        while above >= 0:
            self.nodes[above].extent = max(self.nodes[above].extent, distance)
            distance += self.nodes[above].offset
            above = self.nodes[above].parent
        return node

    cdef double scale_below(self, double distance) noexcept nogil:
        """That of the highest level on which two items so far apart can both be."""
        cdef double unit = self.resolution or 1, scale
        cdef int level, unit_level
        if distance == INFINITY:
            return INFINITY
        frexp(distance, &level)
        scale = ldexp(frexp(unit, &unit_level), level)
        return scale if scale < distance else scale / 2

    def locate(
        self, Oracle oracle, const int32_t[:] items, int32_t[::1] nodes, double[::1] offsets
    ):
        """Notes each item's parent in the tree as it stands. Threads may do this side by side."""
        cdef Found found
        cdef Py_ssize_t i
        with nogil:
            for i in range(items.shape[0]):
                found = Found(-1, INFINITY)
                self.find(oracle, items[i], True, &found)
                nodes[items[i]], offsets[items[i]] = found.node, found.distance
                oracle.watch.advance(1)

    def extend(
        self, Oracle oracle, const int32_t[:] items, int32_t[::1] nodes, double[::1] offsets
    ):
        """Inserts items that were just located. Notes each one's node, and its distance from it."""
        cdef int first = self.nodes.size(), item
        cdef vector[int] added  # the nodes that `locate` could not see
        cdef vector[double] distances
        cdef Found parent, found
        cdef Py_ssize_t i
        cdef size_t j
        with nogil:
            for i in range(items.shape[0]):
                item = items[i]
                parent = Found(nodes[item], offsets[item])
                measure(oracle, item, added, parent.distance, distances)
                for j in range(added.size()):
                    found = Found(first + j, distances[j])
                    if is_closer(found, parent) and found.distance <= self.nodes[first + j].scale:
                        parent = found
                nodes[item], offsets[item] = self.attach(item, parent), parent.distance
                if nodes[item] != parent.node:
                    added.push_back(item)
                    offsets[item] = 0

    @property
    def structure(self):
        """For each node, its item, its parent node (-1 for the root) and its scale."""
        return [(node.item, node.parent, node.scale) for node in self.nodes]


cdef inline bint is_closer(Found found, Found best) noexcept nogil:
    if found.distance != best.distance:
        return found.distance < best.distance
    return best.node < 0 or found.node < best.node
