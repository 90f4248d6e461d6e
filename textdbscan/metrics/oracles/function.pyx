"""Any Python function on any objects."""

from cpython.exc cimport PyErr_CheckSignals

from textdbscan.core.oracle cimport Oracle

import reprlib


cdef class FunctionOracle(Oracle):
    """`rows` names the objects in error messages."""

    cdef object function, objects, rows

    def __init__(self, threshold, watch, function, objects, rows):
        super().__init__(threshold, watch)
        self.function, self.objects, self.rows = function, objects, rows

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        with gil:
            PyErr_CheckSignals()  # a compiled function would never look
            return self.call(min(self.query, item), max(self.query, item))

    cdef double call(self, int a, int b) except -1:
        cdef double distance
        value = self.function(self.objects[a], self.objects[b])
        try:
            distance = value
        except (TypeError, ValueError, OverflowError):
            raise TypeError(self.complaint(value, a, b)) from None
        if not distance >= 0:
            raise ValueError(self.complaint(value, a, b))
        return distance

    cdef str complaint(self, value, int a, int b):
        return (
            f"the metric returned {reprlib.repr(value)} for rows {self.rows[a]} and "
            f"{self.rows[b]}; it must return a distance, a number of 0 or more"
        )
