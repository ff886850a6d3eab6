cimport cython
cimport libc.math as math

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, ROOT, TOKEN
cdef double inf

@cython.final
cdef class Inside:
    cdef Forest forest
    cdef Ints nodes, cycle_end
    cdef double[::1] inside, _expected
    cdef int[::1] _member
    cdef readonly double total

    @cython.locals(starts="int[::1]", first=int, last=int)
    cpdef expected_counts(self)
    cdef double _sum_upwards(self) except? -1
    cdef double _sum_outer_ways(self, int node) except? -1
    cdef int _solve_cycle(self, int first, int last) except -1
    cdef int _circulate(self, int first, int last) except -1
    cdef int _hand_down(self, int node) except -1
    cdef inline double _through(self, int way) noexcept
    cdef inline bint _is_inner(self, int way) noexcept
    cdef inline bint _is_member(self, int node) noexcept
    cdef tuple _inner_children(self, int way)
    cdef void _mark(self, int first, int last, bint in_hand) noexcept
