cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.lexer.segments cimport Segments

cdef int LONGEST_SYMBOL

@cython.locals(parts=list, piece=str)
cpdef list spaced_segments(list pieces, dict segments_of, Budget budget)

@cython.final
cdef class _Joiner:
    cdef Segments _segments
    cdef object _vocabulary
    cdef Budget _budget
    cdef dict _known

    @cython.locals(first=int, end=int)
    cpdef list tokens(self, Py_ssize_t most)
    @cython.locals(before=str, mark=str, after=str, last=Py_UCS4)
    cdef bint _goes_on(self, int end) except -1
    cdef bint _is_known(self, str text) except -1
