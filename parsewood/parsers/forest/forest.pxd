cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Floats, Ints, Table

cdef int _NONE, _TOKEN

cdef class Forest

cdef class Chart:
    cpdef void expand(self, Forest forest, int node)

@cython.final
cdef class Forest:
    cdef readonly object grammar, arc_weights
    cdef readonly int rule_count
    cdef readonly bint weighted
    cdef readonly list words
    cdef readonly Budget budget
    cdef public bint scored, is_one_tree
    cdef public list bounds
    cdef public object order, first_tree
    cdef readonly double[::1] log_weights
    cdef readonly Ints symbol, start, end, item, first, last, rule, left, right
    cdef readonly Floats best
    cdef Chart _chart
    cdef Table _nodes
    cdef Ints _tokens
    cdef int _opened

    @cython.locals(node=int)
    cpdef int add_node(self, int symbol, int start, int end, int item, double best) except -1
    cpdef int token(self, int position) except -1
    cpdef int word_of(self, int token) noexcept
    cpdef int add_alternative(self, int rule, int left, int right) except -1
    @cython.locals(first=int, last=int, alternative=int)
    cpdef void open(self, int node)
    cpdef bint open_all(self, long long most=*) except -1
    @cython.locals(counts="int[::1]")
    cpdef use_counts(self)
    @cython.locals(rule=int)
    cpdef double log_weight(self, int alternative) noexcept
    cpdef list spans(self, int node)
    cdef bint _precedes(self, int one, int other) noexcept
    @cython.locals(gap=int, alternative=int, at=int)
    cdef void _sort(self, int first, int last)

cdef void _swap(Ints values, int one, int other) noexcept
