cimport cython

from parsewood.parsers.forest.cycle_agenda cimport CycleAgenda
from parsewood.parsers.forest.forest cimport Chart, Forest
from parsewood.parsers.forest.viterbi cimport Viterbi
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, ROOT, TOKEN
cdef double _ROUNDING

cdef class _PrunedChart(Chart):
    cdef Forest whole
    cdef int[::1] _copies, _allowed, _productive

    cpdef void expand(self, Forest forest, int node)
    cpdef int copy(self, Forest forest, int node) except? -1
    @cython.locals(seen="int[::1]", label_ids="int[::1]")
    cdef int _allow(self, double[::1] expected, double least) except -1
    @cython.locals(agenda=CycleAgenda)
    cdef int _find_productive(self, Ints nodes, Ints cycle_end) except -1
    cdef int _try_alternatives(self, int node) except -1
    cdef bint _becomes_productive(self, int node, int alternative) noexcept
    cdef bint _has_productive_children(self, int alternative) noexcept
