cimport cython

from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE

@cython.final
cdef class ActionTable:
    cdef readonly object automaton
    cdef readonly int end, unknown
    cdef public bint is_growing
    cdef Ints representative, target, forced, reductions_at, reductions, lhs, length, rule, steps_at, steps
    cdef Trie trie
    cdef object _endings, _left_sides
    cdef IntMap _action_of, _goto_of, _wider
    cdef dict _lists, _reduction_of

    cdef int wider(self, int column, int terminal) except -1
    cdef int action(self, int state, int column) except -1
    cdef int shift(self, int state, int column, int action) except -1
    cdef int goto(self, int state, int symbol) except -1
    cdef tuple _terminals(self, int column)
    cdef int _add_column(self, int narrower, int terminal) except -1
    cdef int _add_action(self, int state, int column) except -1
    cdef int _reduction(self, item) except -1

cdef unsigned long long _key(unsigned long long high, unsigned long long low) noexcept
