cimport cython

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, ROOT, _FINISHED

@cython.final
cdef class Order:
    cdef readonly Ints nodes, cycle_end
    cdef readonly bint is_cyclic

@cython.locals(order=Order)
cpdef bint is_cyclic(Forest forest) except -1

@cython.final
cdef class _Search:
    cdef Forest forest
    cdef Order order
    cdef Ints low, unfinished, path, path_rank, path_way, path_loops

    cdef Order run(self, bint stop_at_cycle)
    cdef int _enter(self, int node) except -1
    cdef int _next_new_child(self) noexcept
    cdef void _leave(self)
