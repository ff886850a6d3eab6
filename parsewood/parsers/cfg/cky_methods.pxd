cimport cython

from parsewood.parsers.cfg.binary_rules cimport BinaryRules
from parsewood.parsers.cfg.cky_table cimport CkyTable
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE
cdef double inf

@cython.final
cdef class CellFiller:
    cdef CkyTable table
    cdef BinaryRules rules
    cdef int method
    cdef int[::1] cell_first, cell_last, same_pair
    cdef Ints members
    cdef IntMap pairs

    cdef int _fill(self, int i, int j) except -1
    cdef int _all_rules(self, int i, int k, int j) except -1
    cdef int _by_left_child(self, int i, int k, int j) except -1
    cdef int _by_right_child(self, int i, int k, int j) except -1
    cdef int _by_pairs(self, int i, int k, int j) except -1
    cdef int _index_pairs(self) except -1
    cdef inline int _apply(self, int production, int i, int j, double children) except -1
    cdef int _count(self, long long lookups) except -1
    cdef inline Py_ssize_t _cell(self, int i, int j) noexcept
