cimport cython

from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.forest cimport Chart, Forest
from parsewood.parsers.forest.printing cimport Preorder
from parsewood.parsers.forest.unfolding cimport Derivations

cdef int NONE, PARTIAL, ROOT, TOKEN

@cython.locals(stack=Ints)
cpdef void move_to_own_path(Preorder tree, Derivations derivations, int top)

cdef class _PathChart(Chart):
    cdef object _lattice, _arcs, _entering_at, _entering
    cdef Forest _edges, _empty
    cdef Ints _copies
    cdef list _keys
    cdef dict _nodes, _tokens, _first_arcs

    cpdef void expand(self, Forest forest, int node)
    @cython.final
    cdef inline int _copy(self, Forest forest, int node) except -2
    cdef void _copy_alternatives(self, Forest forest, int node)
    @cython.locals(empty=Forest)
    cdef int _copy_empty(self, Forest forest, int node) except -2
    cdef void _expand_wordless(self, Forest forest, kind, int node)
