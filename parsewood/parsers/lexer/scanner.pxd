cimport cython

from parsewood.parsers.lexer.automaton cimport Automaton, Matcher
from parsewood.parsers.lexer.candidates cimport Lexer

cdef int _RESERVED

@cython.final
cdef class ScannerTables:
    cdef Automaton automaton
    cdef int[::1] terminal, priority, rank
    cdef bint has_own_ignored, has_reserved

cdef class Scanner(Lexer):
    cdef readonly str text
    cdef ScannerTables _tables
    cdef Matcher _matcher
    cdef int _space_start, _space_end

    @cython.locals(patterns=int, priority=int, pattern=int)
    cpdef void match(self, int place)
    @cython.locals(is_match=bint)
    cdef bint _is_reserved(self, int end) noexcept
    cdef bint _begins_with_space(self, int start, int end) except -1

@cython.locals(index=Py_ssize_t)
cdef list _slices(str text, int[::1] starts, int[::1] ends)
