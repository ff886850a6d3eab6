cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.cfg.binary_rules cimport BinaryRules
from parsewood.parsers.core.vectors cimport Floats, Ints, Table

cdef int NONE
cdef double inf

@cython.final
cdef class CkyTable:
    cdef BinaryRules rules
    cdef Budget budget
    cdef Py_ssize_t length, symbols
    cdef public long long items, rule_lookups
    cdef int[::1] matches_at, matches, strips, _queued, leaving_at, targets
    cdef double[::1] edge_weights
    cdef bint is_graph
    cdef Ints strip_symbol, strip_at, strip_first, strip_last, cell, _queue
    cdef Table strip_rows
    cdef Floats weights

    cpdef void fill(self)
    cpdef double weight(self, int symbol, int i, int j) noexcept
    cdef inline double weight_in(self, int strip, int j) noexcept
    cdef int scan(self, int i) except -1
    cdef int _scan_edge(self, int edge, int i, int j, double edge_weight) except -1
    cdef bint offer(self, int symbol, int i, int j, double weight) except -1
    cdef int lift(self, int i, int j) except -1
    cdef inline int _enqueue(self, int symbol) except -1
    @cython.locals(items=int, last=int, is_item=bint, j=Py_ssize_t, at=Py_ssize_t)
    cdef void measure(self, int first_strip) noexcept
    cdef inline int _strip(self, int symbol, int i, int first) except -2
    @cython.locals(strip=int)
    cdef int _add_strip(self, int symbol, int i, int first) except -2
    @cython.locals(flags="int[::1]")
    cpdef spanned(self, int[::1] labelled)
    cpdef list symbols_over(self, int[::1] labelled, int i, int j)

@cython.final
cdef class _Row:
    cdef CkyTable table
    cdef BinaryRules rules
    cdef int entered, farthest
    cdef int[::1] waiting, waiting_at, waiting_end, rights_end, parents
    cdef double[::1] best
    cdef Ints lifted, rights

    @cython.locals(k=int, symbol=Py_ssize_t)
    cdef int fill(self, int i) except -1
    cdef int _enter_new_strips(self) except -1
    cdef int _lift(self, int i, int k) except -1
    cdef int _complete(self, int i, int k) except -1
    @cython.locals(parents=Py_ssize_t, absent=double, place=Py_ssize_t)
    cdef inline Py_ssize_t _find_parents(self, int right, Py_ssize_t k) noexcept
    @cython.locals(j=Py_ssize_t)
    cdef inline void _relax(self, Py_ssize_t target, Py_ssize_t source, Py_ssize_t first, Py_ssize_t last, double weight) noexcept
