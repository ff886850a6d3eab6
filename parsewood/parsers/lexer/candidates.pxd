cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints

cdef int _SKIP, _END_OF_TEXT, _LOWEST, _PRIORITY, _END, _RANK, _START, _TERMINAL, _FIELDS

cdef class Lexer:
    cdef readonly int first, length, start, end, reach
    cdef readonly str text
    cdef readonly Budget budget
    cdef readonly Ints terminals
    cdef Ints _stack
    cdef int[::1] _visited
    cdef int moves

    cpdef void match(self, int place)
    cpdef void move_to(self, int place)
    cpdef bint next_token(self) except -1
    cpdef bint is_at_end(self) noexcept
    cpdef bint is_unfinished(self) noexcept
    @cython.locals(row=int, field=int, below=int)
    cpdef void add(self, int start, int end, int terminal, int priority, int rank)
    cpdef void add_unfinished(self, int start, int terminal)
    @cython.final
    cdef int _visit(self, int place) except -1
    @cython.final
    cdef inline bint _is_better(self, int one, int other) noexcept
    @cython.final
    cdef inline bint _ties(self, int one, int other) noexcept
