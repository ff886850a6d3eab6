cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE, _LONG_TEXT, _SMALL_GRAMMAR, _MOST_COLUMNS

@cython.final
cdef class Lookahead:
    cdef Trie trie
    cdef Budget budget
    cdef bint knows_followers, _keeps_columns
    cdef int _turn, _stamp, _column
    cdef int[::1] _reached
    cdef Ints matches_at, matches, _begins, _follows, _stamps, _found, _states
    cdef IntMap _lists, _columns

    cdef inline bint can_begin(self, int symbol) noexcept
    cdef int next_call(self, int edge, int last) noexcept
    cdef inline bint can_follow(self, int symbol) noexcept
    cdef int learn_followers(self) except -1
    cdef void clear(self) noexcept
    cdef int end_token(self) except -1
    cdef void read(self)
    @cython.locals(place=Py_ssize_t)
    cdef int _mark(self, int[::1] symbols) except -1
    @cython.locals(place=int)
    cdef int _walk(self) except -1
    cdef inline int _visit(self, int label) except -1
    cdef int _keep_columns(self) except -1
    @cython.locals(is_full=bint, number=cython.longlong, key=cython.longlong)
    cdef bint _find_column(self) except -1
    cdef int _mark_before(self, int label) except -1
