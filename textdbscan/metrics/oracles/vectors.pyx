"""Distances between vectors: that of the plain loop, unless their outlines are too far apart."""

from libc.math cimport round, sqrt

from textdbscan.core.oracle cimport Oracle, Score, apart
from textdbscan.core.texts cimport Text, Texts, text_at

from textdbscan.core import vectors as outlining

cdef enum:
    LANES = 8  # sums side by side, which the compiler turns into vectors
    STEP = 4 * LANES  # numbers between two looks at the sum
cdef double ROUGHNESS = outlining.ROUGHNESS, VANISHING = outlining.VANISHING
cdef double DECIMALS = 1e15  # to which a cosine is rounded, so that 0.6 doesn't read 0.5999...


cdef class EuclideanOracle(Oracle):
    cdef Texts numbers
    cdef const float[:, ::1] outlines
    cdef double per_scale

    def __init__(self, threshold, watch, vectors):
        super().__init__(threshold, watch)
        self.numbers, self.outlines = vectors.numbers, vectors.outlines
        self.per_scale = 1 / vectors.scale

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        if self.outlines.shape[1] > STEP and cutoff < apart() and self.rules_out(item, cutoff):
            return apart()
        cdef Text query = text_at(self.numbers, self.query), other = text_at(self.numbers, item)
        cdef const double* a = <const double*>query.data
        cdef const double* b = <const double*>other.data
        cdef double total = 0
        cdef int i
        for i in range(min(query.length, other.length) // 2):
            total += (a[i] - b[i]) * (a[i] - b[i])
        return sqrt(total)

    cdef inline bint rules_out(self, int item, double cutoff) noexcept nogil:
        cdef const float* a = &self.outlines[self.query, 0]
        cdef const float* b = &self.outlines[item, 0]
        cdef double most = (cutoff + VANISHING) * self.per_scale
        cdef double total = 0
        cdef Py_ssize_t i, done = 1, size = self.outlines.shape[1]
        most += ROUGHNESS * (most + a[0] + b[0] + ROUGHNESS)
        most *= most
        while done + STEP <= size:
            total += squares_apart(a + done, b + done)
            if total > most:
                return True
            done += STEP
        for i in range(done, size):
            total += (a[i] - b[i]) * (a[i] - b[i])
        return total > most


cdef inline float squares_apart(const float* a, const float* b) noexcept nogil:
    cdef float[LANES] sums
    cdef int lane
    for lane in range(LANES):
        sums[lane] = 0
    for _ in range(STEP // LANES):
        for lane in range(LANES):
            sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane])
        a, b = a + LANES, b + LANES
    return sums[0] + sums[4] + (sums[1] + sums[5]) + (sums[2] + sums[6] + (sums[3] + sums[7]))


cdef class CosineOracle(EuclideanOracle):
    """Its vectors have length 1. It measures their chord, a true metric, and scores the cosine."""

    cdef double cutoff(self, int item) noexcept nogil:
        return sqrt(2 * max(self.by_similarity + self.limit, 0.0) + 1 / DECIMALS * 4)

    cdef bint judge(self, int item, double chord, Score* score) noexcept nogil:
        return self.judge_alone(chord, score)

    cdef bint judge_alone(self, double chord, Score* score) noexcept nogil:
        cdef double distance = round(chord * chord / 2 * DECIMALS)
        if distance < apart():  # which stands for any chord past a cutoff
            distance = min(distance, 2 * DECIMALS)
        score.distance, score.similarity = distance / DECIMALS, (DECIMALS - distance) / DECIMALS
        score.gap = -score.similarity if self.by_similarity else score.distance
        return score.gap <= self.limit
