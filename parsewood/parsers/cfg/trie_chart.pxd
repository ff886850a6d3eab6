cimport cython

from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.core.vectors cimport IntMap, Ints
from parsewood.parsers.forest.forest cimport Chart, Forest

cdef int NONE, PARTIAL

cdef class TrieChart(Chart):
    cdef Trie trie
    cdef IntMap _empty_nodes
    cdef Ints _stack

    @cython.final
    cdef void expand_empty(self, Forest forest, int state, int position)
    @cython.final
    cdef int _add_empty_alternative(self, Forest forest, int rule, int state, int position) except -1
    @cython.final
    cdef int empty_prefix(self, Forest forest, int state, int position) except? -1
    @cython.final
    cdef int empty(self, Forest forest, int state, int position) except -1

cdef long long _key(long long state, long long position) noexcept
