cimport cython

from parsewood.parsers.cfg.lr.stacks cimport Stacks, Ways
from parsewood.parsers.cfg.lr.table cimport ActionTable
from parsewood.parsers.cfg.trie_chart cimport TrieChart
from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport IntMap, Ints
from parsewood.parsers.forest.forest cimport Forest

cdef int NONE, PARTIAL, START, CERTAIN

cdef class WayChart(TrieChart):
    cdef readonly bint is_accepted
    cdef readonly int position
    cdef readonly list expected
    cdef readonly dict stats
    cdef Budget budget
    cdef Ways ways
    cdef int root
    cdef bint _is_one_tree, _may_loop
    cdef int[::1] lhs, rule, length, steps_at, steps
    cdef Ints _links, _nodes
    cdef IntMap _spans, _places, _splits

    @cython.locals(table=ActionTable)
    cdef int _take(self, Stacks stacks) except -1
    cpdef Forest forest(self, grammar, list words)
    @cython.locals(is_shared=bint, way=int)
    cpdef void expand(self, Forest forest, int node)
    @cython.final
    @cython.locals(last_place=int, first=int, last=int, step=int, left=int, place=int, state=int)
    cdef inline int _add_way(self, Forest forest, int way, int end, bint is_shared) except -1
    @cython.final
    cdef inline int start_of(self, int child) noexcept
    @cython.final
    cdef inline int _child(self, Forest forest, int child, int end, bint is_shared) except -1
    @cython.final
    cdef int _shared_partial(self, Forest forest, int place, int left, int right) except -1
    @cython.final
    cdef inline int _link(self, Forest forest, int partial, int left, int right) except -1
    @cython.final
    cdef int _place(self, int state, int start, int end) except -1
    @cython.final
    cdef bint _is_new(self, int place, long long split) except -1

cdef unsigned long long _key(unsigned long long high, unsigned long long low) noexcept
