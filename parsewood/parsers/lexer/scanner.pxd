cimport cython

from parsewood.parsers.lexer.automaton cimport Automaton, Matcher
from parsewood.parsers.lexer.candidates cimport Lexer

cdef int RESERVED, SKIP

@cython.final
cdef class ScannerTables:
    cdef Automaton automaton
    cdef int[::1] terminal, priority, rank, is_pattern
    cdef bint has_own_ignored

cdef class Scanner(Lexer):
    cdef int[::1] _offered_at_move
    cdef ScannerTables _tables
    cdef Matcher _matcher
    cdef int _space_start, _space_end

    @cython.locals(patterns=int, priority=int, pattern=int)
    cpdef void match(self, int place)
    @cython.locals(is_longer=bint)
    cdef bint _is_ruled_out(self, int pattern, bint may_be_comment) noexcept
    cdef int _end_of_space(self, int start) except -1

@cython.locals(index=Py_ssize_t)
cdef list _slices(str text, int[::1] starts, int[::1] ends)
