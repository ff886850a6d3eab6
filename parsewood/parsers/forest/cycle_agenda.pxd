cimport cython

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, _OUTSIDE

@cython.final
cdef class CycleAgenda:
    cdef Forest forest
    cdef Ints nodes, _use_node, _use_alternative, _earlier_use, _round, _next_round
    cdef int node, alternative, _use, _first, _last
    cdef int[::1] _latest_use, _is_queued

    cdef int begin(self, int first, int last) except -1
    cdef int changed(self, int node) except -1
    cdef bint pop(self) except -1
    cdef int _add_use(self, int child, int node, int alternative) except -1
