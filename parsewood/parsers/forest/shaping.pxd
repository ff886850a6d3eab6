cimport cython

from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.fingerprints cimport Fingerprints
from parsewood.parsers.forest.forest cimport Forest

cdef int NONE, PARTIAL

@cython.final
cdef class Shaper:
    cdef Forest _forest
    cdef Ints _node, _alternative, _left, _right, label, _trees, _children, _partials
    cdef int[::1] _ids, _of_rule, _rhs_at, _rhs, _hidden, _collapsible

    @cython.locals(trees=int, is_collapsed=bint)
    cdef int shape(self, int derivation, Fingerprints fingerprints) except -1
    cdef int push_children(self, int derivation, Ints stack) except -1
    cdef inline int _rule(self, int derivation) noexcept
