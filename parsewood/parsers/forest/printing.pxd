cimport cython

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.forest.ranking cimport Ranking
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, TOKEN, _CLOSE
cdef double _BYTES_PER_PIECE, _BYTES_PER_OBJECT

@cython.final
cdef class Printer:
    cdef Ranking ranking
    cdef Forest forest
    cdef list openings, _words
    cdef Ints _stack

    cpdef str bracketed(self, int derivation)
    cpdef tree(self, int derivation)
    cdef int _begin(self, int derivation, double bytes_per_node) except -1
    cdef int _next_shown(self) except -1
    cdef str _word(self, int position)
