cimport cython

from parsewood.parsers.cfg.earley.linked cimport LinkedSets
from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.lexer.candidates cimport Lexer

cdef int NONE

@cython.final
cdef class Splitter:
    cdef readonly LinkedSets sets
    cdef readonly Ints starts, ends, at, terminals, sources, targets, came_by
    cdef readonly list at_end, unfinished, stuck
    cdef readonly dict finals
    cdef readonly int reach
    cdef readonly bint keeps_links
    cdef Lexer _lexer
    cdef int[::1] _arrivals
    cdef Ints _next_arrival, _tokens

    cpdef bint follow_first(self) except -1
    @cython.locals(place=int)
    cpdef void follow_all(self)
    @cython.locals(is_near_end=bint, is_stuck=bint, edges_before_end=int)
    cdef int _leave(self, int place) except -1
    @cython.locals(latest=int)
    cdef int _scan(self, int first) except? -1
    cdef inline int _look_ahead(self) except -1
    cdef inline int _add_edge(self) except -1
    cdef inline int _next_set(self) except -1
