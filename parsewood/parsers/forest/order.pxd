cimport cython

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, ROOT, _FINISHED

@cython.final
cdef class TopologicalOrder:
    cdef readonly Ints nodes, cycle_end
    cdef readonly bint is_cyclic

@cython.locals(order=TopologicalOrder)
cpdef bint is_cyclic(Forest forest) except -1

@cython.final
cdef class _TarjanSearch:
    cdef Forest forest
    cdef TopologicalOrder order
    cdef Ints low, unfinished, path, path_rank, path_alternative, path_loops

    cdef TopologicalOrder run(self, bint stop_at_cycle)
    cdef int _enter(self, int node) except -1
    cdef int _next_new_child(self) noexcept
    cdef void _leave(self)
