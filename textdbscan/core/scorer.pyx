"""The oracle on rapidfuzz's C interface, which needs no GIL."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from rapidfuzz cimport (
    RF_UINT8,
    RF_UINT16,
    RF_UINT32,
    SCORER_STRUCT_VERSION,
    RF_Error,
    RF_Kwargs,
    RF_Scorer,
    RF_ScorerFunc,
    RF_String,
)

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Text, Texts, text_at


cdef class EditOracle(Oracle):
    """A whole number of edits, by one of rapidfuzz's `distance` functions."""

    cdef Texts texts
    cdef RF_Scorer* scorer
    cdef RF_Kwargs keywords
    cdef RF_ScorerFunc prepared
    cdef bint is_prepared
    cdef int uses  # of the prepared item

    def __init__(self, threshold, watch, Texts texts not None, scorer, dict keywords):
        super().__init__(threshold, watch)
        self.texts = texts
        self.scorer = <RF_Scorer*>PyCapsule_GetPointer(scorer._RF_Scorer, NULL)
        if self.scorer.version != SCORER_STRUCT_VERSION:
            raise ImportError("textdbscan was built for another rapidfuzz: install it again")
        if self.scorer.kwargs_init != NULL:
            self.scorer.kwargs_init(&self.keywords, keywords)

    def __dealloc__(self):
        self.release()
        if self.keywords.release_context != NULL:
            self.keywords.release_context(self.keywords.context)

    cdef void release(self) noexcept nogil:
        if self.is_prepared and self.prepared.release_context != NULL:
            self.prepared.release_context(self.prepared.context)
        self.is_prepared = False

    cdef int prepare(self, int item) except -1 nogil:
        self.release()
        self.query, self.uses = item, 0
        return 0

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        cdef RF_String query = as_string(text_at(self.texts, self.query))
        cdef RF_String other = as_string(text_at(self.texts, item))
        cdef size_t edits, most = <size_t>min(cutoff, self.scale(item))
        cdef RF_Error error
        cdef bint done
        # Most queries meet one candidate, and preparing pays only when more follow.
        self.uses += 1
        if self.uses == 3 and self.scorer.scorer_func_init != NULL:
            if not self.scorer.scorer_func_init(&self.prepared, &self.keywords, 1, &query, &error):
                return fail(&error)
            self.is_prepared = True
        if self.is_prepared:
            done = self.prepared.call.sizet(&self.prepared, &other, 1, most, most, &edits, &error)
        else:
            done = self.scorer.uncached_scorer_func.sizet(
                &query, &other, &self.keywords, most, most, &edits, &error
            )
        return <double>edits if done else fail(&error)

    cdef double scale(self, int item) noexcept nogil:
        return max(text_at(self.texts, self.query).length, text_at(self.texts, item).length)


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
