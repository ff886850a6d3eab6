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
    cdef double _sum_leaving_cycle(self, int node) except? -1
    cdef int _solve_inside_weights(self, int first, int last) except -1
    cdef int _solve_expected_counts(self, int first, int last) except -1
    cdef int _propagate_to_children(self, int node) except -1
    cdef inline double _inside_of(self, int alternative) noexcept
    cdef inline bint _stays_in_cycle(self, int alternative) noexcept
    cdef inline bint _is_member(self, int node) noexcept
    cdef tuple _children_in_cycle(self, int alternative)
    cdef void _mark_cycle(self, int first, int last, bint is_current) noexcept
