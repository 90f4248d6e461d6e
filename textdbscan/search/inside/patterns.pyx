"""What the searches look for: pieces of the items, of which every match holds at least one."""

from libc.stdint cimport int64_t

# The edits of a longer pattern spread over so many diagonals that a search loses its grip.
cdef int LONGEST = 400
# Windows that start side by side share a pattern, which gives up this part of their slack.
cdef int SHARED_PART = 5


cdef class Patterns:
    """`lengths` are those of each item's windows. An item with a budget below 0 is left out."""

    def __init__(self, Texts items not None, const int[::1] lengths, const int[::1] budgets):
        cdef int item, first, count, step, length
        self.items = items
        for item in range(len(items)):
            if budgets[item] < 0:
                continue
            length = lengths[item]
            first, count = 0, text_at(items, item).length - length + 1
            step = (length - budgets[item]) // SHARED_PART + 1
            while first < count:
                self.add(Windows(item, first, min(step, count - first), length, budgets[item]))
                first += step

    def __len__(self):
        return self.patterns.size()

    cdef int add(self, Windows windows) except -1:
        """Cuts up what the windows have in common. One piece is within its share of the budget."""
        cdef int64_t first = windows.first + windows.count - 1
        cdef int64_t common = windows.first + windows.length - first
        cdef int64_t piece, start, end, share, pieces = (common - 1) // LONGEST + 1
        for piece in range(pieces):
            start, end = common * piece // pieces, common * (piece + 1) // pieces
            share = windows.budget * (end - start) // common
            self.patterns.push_back(Pattern(self.windows.size(), first + start, end - start, share))
        self.windows.push_back(windows)
        return 0
