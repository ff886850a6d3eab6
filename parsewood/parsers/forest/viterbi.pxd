cimport cython

from parsewood.parsers.forest.cycle_agenda cimport CycleAgenda
from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, TOKEN
cdef long long _IMPROVEMENTS_PER_NODE
cdef double inf, _GAIN

@cython.final
cdef class Viterbi:
    cdef Forest forest
    cdef double[::1] weights
    cdef int[::1] _choices

    cdef double weight(self, int alternative) noexcept
    cdef double best_through(self, int alternative) noexcept
    cpdef int choice(self, int node) except -1
    cdef int _best_alternative(self, int node) noexcept
    @cython.locals(agenda=CycleAgenda, first=int, last=int)
    cdef int _score(self, Ints nodes, Ints cycle_end) except -1
    @cython.locals(improvements=cython.longlong, next_check=cython.longlong)
    cdef int _relax_cycle(self, CycleAgenda agenda, int first, int last) except -1
    cdef bint _improve(self, int node, int alternative) noexcept
    cdef int _refuse_gaining_cycle(self, Ints nodes, int first, int last) except -1
