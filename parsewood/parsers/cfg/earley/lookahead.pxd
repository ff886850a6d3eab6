cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE

@cython.final
cdef class Lookahead:
    cdef Trie trie
    cdef Budget budget
    cdef bint knows_followers
    cdef int turn
    cdef int[::1] begins, precedes, _reached
    cdef Ints matches_at, matches, _labels, _states

    cdef int learn_followers(self) except -1
    cdef void clear(self) noexcept
    cdef int end_token(self) except -1
    cdef int read(self) except -1
    cdef int _mark_before(self, int label) except -1
