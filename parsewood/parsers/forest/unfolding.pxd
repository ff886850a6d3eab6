cimport cython

from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.forest cimport Forest

cdef int NONE, PARTIAL, _MOST_READS_OF_A_NODE

cdef class Derivations:
    cdef readonly Forest forest
    cdef readonly bint met_choice
    cdef bint is_shaped, is_huge
    cdef long long _reads
    cdef int[::1] label_ids, _of_rule, _rhs_at, _rhs, _hidden, _collapsible
    cdef Ints _partials

    cdef int node_of(self, int derivation) noexcept
    cdef int alternative_of(self, int derivation) except -1
    cdef int left_of(self, int derivation, int alternative) noexcept
    cdef int right_of(self, int derivation, int alternative) noexcept
    @cython.final
    @cython.locals(label=int)
    cdef int unfold(self, int derivation, Ints stack) except -2
    @cython.final
    cdef bint is_collapsible(self, int label) noexcept
    @cython.final
    cdef int _push_by_rule(self, int left, int right, int rule, Ints stack) except -1

cdef int _push(Ints stack, int symbol, int derivation) except -1
