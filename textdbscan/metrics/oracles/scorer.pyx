"""The oracle on rapidfuzz's C interface, which needs no GIL."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport NAN
from rapidfuzz cimport (
    RF_SCORER_FLAG_RESULT_F64,
    RF_SCORER_FLAG_SYMMETRIC,
    RF_UINT8,
    RF_UINT16,
    RF_UINT32,
    SCORER_STRUCT_VERSION,
    RF_Error,
    RF_String,
)

from textdbscan.core.texts cimport Text, text_at

# Most queries meet one candidate, and preparing one pays only when more follow.
cdef int USES_BEFORE_PREPARING = 2
# Widens a cutoff on a floating-point score, which rapidfuzz may round either way.
cdef double ROUNDING = 1e-5


cdef class ScorerOracle(Oracle):
    """A whole-number distance as it is; any other score scaled to run from 0, the best, to 1."""

    def __init__(self, threshold, watch, Texts texts not None, scorer, dict keywords):
        super().__init__(threshold, watch)
        self.texts = texts
        self.scorer = <RF_Scorer*>PyCapsule_GetPointer(scorer._RF_Scorer, NULL)
        if self.scorer.version != SCORER_STRUCT_VERSION:
            raise ImportError("textdbscan was built for another rapidfuzz: install it again")
        if self.scorer.kwargs_init != NULL:
            self.scorer.kwargs_init(&self.keywords, dict(keywords))
        self.flags = self.scorer.scorer_flags
        if self.scorer.get_scorer_flags != NULL:
            self.scorer.get_scorer_flags(&self.keywords, &self.flags)
        self.is_whole = not self.flags.flags & RF_SCORER_FLAG_RESULT_F64
        if not self.flags.flags & RF_SCORER_FLAG_SYMMETRIC:
            raise ValueError(f"a metric must be symmetric, and with {keywords} this scorer is not")

    def __dealloc__(self):
        self.release()
        if self.keywords.release_context != NULL:
            self.keywords.release_context(self.keywords.context)

    cdef void release(self) noexcept nogil:
        if self.is_prepared and self.prepared.release_context != NULL:
            self.prepared.release_context(self.prepared.context)
        self.is_prepared = False

    cdef int take_query(self, int item) except -1 nogil:
        self.release()
        self.query, self.uses = item, 0
        return 0

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        cdef RF_String query = as_string(text_at(self.texts, self.query))
        cdef RF_String other = as_string(text_at(self.texts, item))
        cdef RF_Error error
        if not self.is_prepared and self.scorer.scorer_func_init != NULL:
            self.uses += 1
            if self.uses > USES_BEFORE_PREPARING:
                if not self.scorer.scorer_func_init(
                    &self.prepared, &self.keywords, 1, &query, &error
                ):
                    return fail(&error)
                self.is_prepared = True
        if self.is_whole:
            return whole_distance(self, &query, &other, <size_t>min(cutoff, 2.0 ** 60))
        return scaled_distance(self, &query, &other, min(cutoff + ROUNDING, 1.0))

    cdef double scale(self, int item) noexcept nogil:
        return NAN if self.is_whole else 1


cdef double whole_distance(
    ScorerOracle oracle, RF_String* query, RF_String* other, size_t most
) except -1 nogil:
    cdef RF_Error error
    cdef size_t distance
    cdef bint done
    if oracle.is_prepared:
        done = oracle.prepared.call.sizet(&oracle.prepared, other, 1, most, most, &distance, &error)
    else:
        done = oracle.scorer.uncached_scorer_func.sizet(
            query, other, &oracle.keywords, most, most, &distance, &error
        )
    return <double>distance if done else fail(&error)


cdef double scaled_distance(
    ScorerOracle oracle, RF_String* query, RF_String* other, double most
) except -1 nogil:
    cdef RF_Error error
    cdef double best = oracle.flags.optimal_score.f64, worst = oracle.flags.worst_score.f64
    cdef double score, edge = best + most * (worst - best)
    cdef bint done
    if oracle.is_prepared:
        done = oracle.prepared.call.f64(&oracle.prepared, other, 1, edge, edge, &score, &error)
    else:
        done = oracle.scorer.uncached_scorer_func.f64(
            query, other, &oracle.keywords, edge, edge, &score, &error
        )
    return abs((score - best) / (worst - best)) if done else fail(&error)


cdef inline RF_String as_string(Text text) noexcept nogil:
    cdef RF_String string
    string.release_context = NULL
    string.context = NULL
    string.kind = RF_UINT8 if text.width == 1 else RF_UINT16 if text.width == 2 else RF_UINT32
    string.data, string.length = <void*>text.data, text.length
    return string


cdef int fail(RF_Error* error) except -1 with gil:
    error.raise_error(error)
    if error.release_context != NULL:
        error.release_context(error.context)
    return -1
