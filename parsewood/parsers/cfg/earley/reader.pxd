cimport cython

from parsewood.parsers.cfg.earley.sets cimport EarleySets
from parsewood.parsers.cfg.trie_chart cimport TrieChart
from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, PARTIAL, TOKEN, START

cpdef Forest read_forest(EarleySets sets, grammar, list words)

cdef class EarleyChart(TrieChart):
    cdef EarleySets sets
    cdef Ints _item_nodes, _constituent_nodes

    @cython.locals(is_partial=bint, restored=int)
    cpdef void expand(self, Forest forest, int node)
    @cython.final
    cdef inline int _child(self, Forest forest, int link, int end) except -1
    cdef int _constituent(self, Forest forest, int constituent, int end) except -1
    @cython.final
    cdef inline int _prefix(self, Forest forest, int item, int end) except? -1
