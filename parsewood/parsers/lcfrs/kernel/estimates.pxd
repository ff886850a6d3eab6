cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.lcfrs.kernel.rules cimport Rules
from parsewood.parsers.core.vectors cimport Floats, Ints

cdef double _INFINITY
cdef int _NO_ROW, _GOAL

@cython.final
cdef class Approximation:
    cdef int[::1] first_part, pair_at, pair_lhs, pair_right, up_at, up_to, down_at, down_to
    cdef double[::1] pair_cost, up_cost, down_cost
    cdef readonly int symbol_count, rule_count

@cython.final
cdef class Estimates:
    cdef Approximation _grammar
    cdef Budget _budget
    cdef Py_ssize_t _length, _symbols
    cdef int[::1] _rows, _from, _upto, _queued
    cdef Floats _inside, _outside
    cdef Ints _started, _queue

    @cython.locals(
        first=int, part=int, row=int, cell=int, highest=double, total=double, through=double
    )
    cdef double around(self, int label, Ints bounds) noexcept
    @cython.locals(at=Py_ssize_t)
    cdef inline int _row(self, int symbol, int start) except -1
    @cython.locals(at=int, rule=int, cell=int)
    cdef void _scan(self, Rules rules, int terminal, int start)
    @cython.locals(split=int, at=int, left=int, cost=double)
    cdef void _fill_inside(self, int start)
    @cython.locals(
        grammar=Approximation, first=int, last=int, rule=int, right=Py_ssize_t,
        parent=Py_ssize_t, end=Py_ssize_t, cost=double, offer=double,
    )
    cdef void _extend_inside(self, int left, int start, int split, double left_cost)
    @cython.locals(grammar=Approximation, turn=int, child=int, rule=int, cell=int, cost=double)
    cdef void _close_upward(self, int start, int end)
    @cython.locals(split=int, at=int, left=int, cell=int)
    cdef void _fill_outside(self, int start)
    @cython.locals(
        grammar=Approximation, first=int, last=int, rule=int, right=Py_ssize_t,
        parent=Py_ssize_t, end=Py_ssize_t, cost=double, best=double, least=double,
        above=double, known=double,
    )
    cdef void _extend_outside(self, int left, int start, int split, int cell)
    @cython.locals(grammar=Approximation, turn=int, parent=int, rule=int, row=int, cost=double)
    cdef void _close_downward(self, int start, int end)
    @cython.locals(at=int, symbol=int)
    cdef void _enqueue_cell(self, Floats costs, int start, int end, int upto)
    cdef inline void _enqueue(self, int symbol)
    @cython.locals(symbol=int)
    cdef inline int _dequeue(self, int turn) noexcept
