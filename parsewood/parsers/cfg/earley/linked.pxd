cimport cython

from parsewood.parsers.cfg.earley.sets cimport EarleySets
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, _START_PREDICTION

cdef class LinkedSets(EarleySets):
    cdef Ints _chain_top, _deferred, _stack
    cdef long long _most_links

    @cython.locals(rows=cython.longlong)
    cdef bint gives_up(self) except -1
    @cython.final
    cdef void forget_links(self) noexcept
    cdef int next_set(self) except -1
    cdef int arrive(self, int token, double log_weight) except -1
    @cython.locals(child=int)
    cdef int complete_set(self, bint looks_ahead) except -1
    @cython.locals(ends_rule=bint)
    @cython.final
    cdef inline int _advance(self, int state, int item, int child) except -1
    cdef int advance_waiting(self, int first, int last, int child) except -1
    cdef int advance_over_empty(self, int state, int item) except -1
    cdef int restore_links(self, int start, int end, int constituent) except -1
    cdef bint has_best_weights(self) except -1
    @cython.final
    cdef inline int _constituent(self, int prediction) except -1
    @cython.final
    cdef inline bint _can_precede_token(self, int constituent) noexcept
    @cython.final
    cdef inline int _complete_or_shortcut(self, int child) except -1
    @cython.final
    cdef int _find_chains(self) except -1
    @cython.final
    cdef inline bint _starts_chain(self, int prediction) noexcept
    @cython.final
    cdef int _unfold_chains(self, int top, int end) except -1
