cimport cython

from parsewood.parsers.cfg.earley.sets cimport EarleySets
from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.forest.forest cimport Chart, Forest
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE, PARTIAL, TOKEN, START

cpdef Forest read_forest(EarleySets sets, grammar, list words)

cdef class EarleyChart(Chart):
    cdef EarleySets sets
    cdef Trie trie
    cdef Ints _item_nodes, _constituent_nodes, _stack
    cdef IntMap _empty_nodes

    @cython.locals(is_partial=bint, restored=int)
    cpdef void expand(self, Forest forest, int node)
    @cython.final
    cdef inline int _child(self, Forest forest, int link, int end) except -1
    cdef int _constituent(self, Forest forest, int constituent, int end) except -1
    @cython.final
    cdef inline int _prefix(self, Forest forest, int item, int end) except? -1
    cdef void _expand_empty(self, Forest forest, int state, int position)
    cdef int _add_empty_alternative(self, Forest forest, int rule, int state, int position) except -1
    cdef int _empty_prefix(self, Forest forest, int state, int position) except? -1
    cdef int _empty(self, Forest forest, int state, int position) except -1
    cdef long long _key(self, long long state, int position) noexcept
