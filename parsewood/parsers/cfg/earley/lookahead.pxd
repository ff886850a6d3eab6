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
    cdef int first_match, last_match
    cdef int[::1] _matches_at, matches, begins, precedes, _reached
    cdef Ints _labels, _states

    cdef int learn_followers(self) except -1
    cdef int read(self, int position) except -1
    cdef int _mark_before(self, int label, int position) except -1
