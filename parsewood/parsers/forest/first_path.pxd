cimport cython

from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.forest cimport Forest

cdef int NONE, ROOT, TOKEN
cdef unsigned long long _MULTIPLIER, _WORD

@cython.final
cdef class _Search:
    cdef Forest forest
    cdef Ints _nodes, _cycle_end, _one, _other
    cdef int[::1] _choice
    cdef unsigned long long[::1] _hash

    @cython.locals(place=int, end=int)
    cpdef list run(self)
    @cython.locals(best=int)
    cdef void _choose(self, int first, int last)
    cdef bint _is_ready(self, int alternative) noexcept
    cdef bint _has_path(self, int node) noexcept
    cdef unsigned long long _hash_of(self, int alternative) noexcept
    cdef bint _beats(self, int alternative, int rival) except -1
    cdef int _push_children(self, Ints stack, int alternative) except -1
    cdef int _push(self, Ints stack, int node) except -1

@cython.locals(value=cython.ulonglong)
cdef unsigned long long _scrambled(unsigned long long edge) noexcept
