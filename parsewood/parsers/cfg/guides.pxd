cimport cython

from parsewood.parsers.cfg.earley.linked cimport LinkedSets
from parsewood.parsers.cfg.lr.stacks cimport Stacks
from parsewood.parsers.cfg.lr.table cimport ActionTable
from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.lexer.candidates cimport Lexer

cdef int NONE

cdef class Guide:
    cdef readonly Ints starts, ends, at, terminals
    cdef Lexer lexer

    @cython.final
    cdef int add_edge(self) except -1
    @cython.locals(place=Py_ssize_t, index=int)
    cpdef tuple matches(self, int[::1] edges)

cdef class GreedyGuide(Guide):
    cpdef bint run(self) except -1
    cdef bint take(self) except -1
    cdef bint can_end(self) except -1

cdef class LrGuide(GreedyGuide):
    cdef Stacks _stacks
    cdef int _likely_tokens

    cdef bint take(self) except -1
    cdef bint can_end(self) except -1

cdef class EarleyGuide(GreedyGuide):
    cdef readonly LinkedSets sets
    cdef readonly bint keeps_links

    cdef bint take(self) except -1
    cdef bint can_end(self) except -1

cdef class ExhaustiveGuide(Guide):
    cdef readonly Ints sources, targets, came_by
    cdef readonly list at_end, unfinished, stuck
    cdef readonly dict finals
    cdef readonly int reach

    cpdef path_to(self, int state)
    @cython.locals(is_near_end=bint, is_stuck=bint, edges_before_end=int, state=int)
    cdef int _leave(self, int place) except -1
    cdef int _scan(self, int first) except? -1
    cdef int _finish(self, int state) except -1
    cdef bint _can_end(self) except -1

cdef class ExhaustiveEarleyGuide(ExhaustiveGuide):
    cdef LinkedSets _sets
    cdef int[::1] _arrivals
    cdef Ints _next_arrival, _tokens

    @cython.locals(place=int)
    cpdef void run(self)
    @cython.locals(latest=int, edge=int)
    cdef int _scan(self, int first) except? -1
    cdef int _finish(self, int state) except -1
    cdef bint _can_end(self) except -1

cdef class ExhaustiveLrGuide(ExhaustiveGuide):
    cdef Stacks _stacks
    cdef int _likely_tokens, _taken
    cdef dict _expected

    @cython.locals(edge=int)
    cpdef Stacks read(self, ActionTable table)
    @cython.locals(edge=int)
    cdef int _scan(self, int first) except? -1
    cdef int _finish(self, int state) except -1
    cdef bint _can_end(self) except -1
    cdef int _column_of(self, int edge) except -1

@cython.locals(column=int, index=int)
cdef int _column(ActionTable table, Ints terminals, int first, int last) except -1
@cython.locals(index=int)
cdef int _look_ahead(LinkedSets sets, Ints terminals, int first, int last) except -1
