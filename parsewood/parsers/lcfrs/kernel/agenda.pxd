cimport cython

from parsewood.parsers.core.vectors cimport Floats, Ints

@cython.final
cdef class Agenda:
    cdef readonly int rule, left, right
    cdef Floats _costs
    cdef Ints _places, _steps

    cpdef double cheapest(self)
    @cython.locals(place=int)
    cpdef void push(self, double cost, int rule, int left, int right)
    @cython.locals(place=int, last=int, hole=int, child=int)
    cpdef bint pop(self, double most_cost) noexcept
    cdef inline void _rise(self, int hole, double cost, int place) noexcept
    cdef inline void _move(self, int source, int target) noexcept
