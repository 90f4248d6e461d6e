"""Follows the leads of the searches, and keeps the best stretch of each row for each item."""

from cython.operator cimport dereference
from libcpp.algorithm cimport sort

from textdbscan.core.texts cimport Text, part_of, text_at
from textdbscan.search.inside.matcher cimport Best
from textdbscan.search.inside.patterns cimport Pattern, Windows, units_of

import numpy as np

# Leads wait so that those which overlap can be merged, and a pattern is loaded once for many.
cdef size_t MOST_WAITING = 1 << 17


cdef class Verifier:
    def __init__(self, Patterns patterns not None, Batch batch not None, Watch watch not None):
        self.patterns, self.batch, self.watch = patterns, batch, watch
        self.forward, self.backward = Matcher(watch), Matcher(watch, is_backward=True)

    def try_everywhere(self):
        """The plain search, which needs no leads."""
        cdef int windows
        with nogil:
            for windows in range(<int>self.patterns.windows.size()):
                self.settle(Lead(windows, 0, self.batch.length))

    def found(self):
        """A line of row, item, distance, start and end for each pair, sorted."""
        cdef pair[pair[int, int], Stretch] each
        cdef Py_ssize_t i = 0
        with nogil:
            self.flush()
        cdef int64_t[:, ::1] lines = np.empty((self.stretches.size(), 5), np.int64)
        for each in self.stretches:
            lines[i, 0], lines[i, 1] = each.first.first, each.first.second
            lines[i, 2] = each.second.distance
            lines[i, 3], lines[i, 4] = each.second.start, each.second.end
            i += 1
        return np.asarray(lines)

    cdef int add(self, int pattern, int64_t low, int64_t high) except -1 nogil:
        self.leads.push_back(Lead(pattern, low, high))
        return self.flush() if self.leads.size() >= MOST_WAITING else 0

    cdef int flush(self) except -1 nogil:
        cdef vector[Lead] confirmed
        cdef Lead lead
        cdef Pattern pattern
        cdef Windows windows
        cdef int span
        merge(self.leads)
        for lead in self.leads:
            pattern = self.patterns.patterns[lead.owner]
            windows = self.patterns.windows[pattern.windows]
            span = windows.count - 1 + windows.length
            if pattern.length < span:
                if not self.confirms(lead):
                    continue
                lead.low -= pattern.start - windows.first + windows.budget
                lead.high += windows.first + span - pattern.start - pattern.length + windows.budget
            confirmed.push_back(Lead(pattern.windows, lead.low, lead.high))
        self.leads.clear()
        merge(confirmed)
        for lead in confirmed:
            self.settle(lead)
        return 0

    cdef bint confirms(self, Lead lead) except -1 nogil:
        """Whether the pattern is there."""
        cdef int row, budget = self.patterns.patterns[lead.owner].budget
        self.forward.load(units_of(self.patterns, lead.owner))
        for row in range(self.batch.row_at(lead.low), last_row(self.batch, lead) + 1):
            self.calls += 1
            if self.forward.find(self.batch.within(row, lead.low, lead.high), budget):
                return True
        return False

    cdef int settle(self, Lead lead) except -1 nogil:
        cdef Windows windows = self.patterns.windows[lead.owner]
        cdef Text window, text, item = text_at(self.patterns.items, windows.item)
        cdef int first, row, offset, length
        cdef Best best
        for first in range(windows.first, windows.first + windows.count):
            window = part_of(item, first, first + windows.length)
            self.forward.load(window)
            for row in range(self.batch.row_at(lead.low), last_row(self.batch, lead) + 1):
                self.calls += 1
                text = self.batch.within(row, lead.low, lead.high)
                if not self.forward.find(text, windows.budget):
                    continue
                best = self.forward.best
                # Nothing as close ends earlier, so what is found backward starts at this end.
                self.backward.load(window)
                length = min(windows.length + best.distance, best.end)
                text = part_of(text, best.end - length, best.end)
                self.backward.find(text, best.distance)
                length = self.backward.best.end
                offset = max(lead.low - self.batch.starts[row], 0) + best.end
                self.offer(row, windows.item, Stretch(best.distance, offset - length, offset))
        return 0

    cdef int offer(self, int row, int item, Stretch new) except -1 nogil:
        cdef pair[int, int] key = pair[int, int](row, item)
        cdef Stretch* old = &dereference(
            self.stretches.insert(pair[pair[int, int], Stretch](key, new)).first
        ).second
        cdef bint is_better
        if new.distance != old.distance:
            is_better = new.distance < old.distance
        else:
            is_better = new.end < old.end or new.end == old.end and new.start > old.start
        if is_better:
            old[0] = new
        return 0


cdef inline int last_row(Batch batch, Lead lead) noexcept nogil:
    return batch.row_at(min(lead.high, batch.length) - 1) if lead.high > 0 and batch.length else -1


cdef bint precedes(Lead a, Lead b) noexcept nogil:
    return a.owner < b.owner or a.owner == b.owner and a.low < b.low


cdef int merge(vector[Lead]& leads) except -1 nogil:
    """Sorts the leads, and makes one of those of an owner that overlap."""
    cdef size_t count = 0
    cdef Lead lead
    sort(leads.begin(), leads.end(), precedes)
    for lead in leads:
        if count and leads[count - 1].owner == lead.owner and leads[count - 1].high >= lead.low:
            leads[count - 1].high = max(leads[count - 1].high, lead.high)
        else:
            leads[count] = lead
            count += 1
    leads.resize(count)
    return 0
