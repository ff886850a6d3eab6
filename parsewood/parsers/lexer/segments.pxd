cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.lexer.automaton cimport Matcher

cdef Py_UCS4 FIRST_ACCENT
cdef int _IS_WORD, _BEGINS_WORD, _CUT, _BREAK

@cython.final
cdef class Segments:
    cdef readonly list segments
    cdef readonly int size
    cdef object _vocabulary
    cdef Budget _budget
    cdef dict _lookups
    cdef bint _has_patterns
    cdef Matcher _matcher
    cdef Ints _marks
    cdef int[::1] _segment_at

    cpdef str text(self, int first, int end)
    @cython.locals(longest=int, end=int, text=str)
    cpdef int longest(self, int first) except -1
    @cython.locals(report=int)
    cpdef list unfinished_patterns(self, int first)
    @cython.locals(end=int, text=str, place=int)
    cpdef list possible_ends(self, int first)
    cdef int _find_marks(self, str marked) except -1
    cdef int _look_up(self, str text) except -1

@cython.locals(in_run=bint, first=Py_ssize_t, character=Py_UCS4)
cpdef list cut_at_punctuation(str piece, Budget budget)
@cython.locals(starts="int[::1]", ends="int[::1]", token=str, character=Py_UCS4)
cpdef tuple offsets_of(list tokens, str text, Py_ssize_t place)
cpdef bint is_letter(Py_UCS4 character) except -1
