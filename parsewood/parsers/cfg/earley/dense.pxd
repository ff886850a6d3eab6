cimport cython

from parsewood.parsers.cfg.earley.sets cimport EarleySets
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE

cdef class DenseSets(EarleySets):
    cdef IntMap _linked_spans
    cdef Ints _span_items

    cdef bint gives_up(self) except -1
    cdef int arrive(self, int token, double log_weight) except -1
    @cython.locals(order="int[::1]", origins="int[::1]", place=int)
    cdef int predict_and_scan(self, int item, int token) except -1
    @cython.locals(child=int)
    cdef int complete_set(self, bint looks_ahead) except -1
    cdef int advance_over_empty(self, int state, int item) except -1
    cdef int advance_waiting(self, int first, int last, int child) except -1
    cdef bint has_best_weights(self) except -1
    @cython.final
    cdef inline int _advance(self, int state, int item, int child, double child_weight) except -1
    @cython.final
    cdef inline int _offer_constituent(self, int prediction, double weight) except -1
    @cython.final
    cdef int _offer_item(self, int state, int prediction, double weight, int item, int child) except -1
    cdef int restore_links(self, int start, int end, int constituent) except -1
    @cython.final
    cdef int _index_span(self, int start, int end) except -1
    @cython.final
    cdef int _link_skips(self) except -1
    @cython.final
    cdef inline int _link_completions(self, int start, int child) except -1
    @cython.final
    cdef inline int _link(self, int state, int item, int child) except -1
    @cython.final
    cdef inline int _first_waiting(self, int low, int high, int origin) noexcept
    @cython.final
    cdef inline int _origin(self, int item) noexcept

cdef long long _span_key(long long start, long long end) noexcept
