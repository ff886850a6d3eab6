cimport cython

from parsewood.parsers.cfg.lr.table cimport ActionTable
from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints, Table

cdef int NONE, _CERTAIN, _STEPS_PER_ALTERNATIVE, _MOST_MISSES

@cython.final
cdef class Edges(Table):
    cdef Ints state, end, child, below, more, newest, sibling

    cdef inline int add(self, int state, int end, int child, int below) except -1

@cython.final
cdef class Ways(Table):
    cdef Ints reduction, start, at, next, children

    cdef inline int add(self, int reduction, int start, int following) except -1

@cython.final
cdef class Stacks:
    cdef readonly ActionTable table
    cdef Budget budget
    cdef Edges edges
    cdef Ways ways
    cdef readonly bint keeps_ways, is_accepted
    cdef bint _prunes
    cdef list _outlook
    cdef dict _expected
    cdef readonly int position, forks
    cdef readonly long long reductions, merges
    cdef int _first, _floor, _base
    cdef long long _steps_left, _most_rows
    cdef Ints _node_of, _path, _shifts

    @cython.locals(at="int[::1]", terminals="int[::1]", token=int, match=int, column=int)
    cpdef bint recognize(self, sentence) except -1
    cpdef bint finish(self) except -1
    cdef int root(self) noexcept
    @cython.locals(edge=int)
    cdef bint can_read(self, int column) except -1
    @cython.locals(token=int, state=int)
    cdef bint read(self, int column) except -1
    @cython.locals(way=int, below=int, edge=int, top=int)
    cdef inline int _reduce(self, int reduction) except -1
    @cython.locals(edge=int, place=int, token=int, state=int, node=int)
    cdef bint _read_in_graph(self, int column) except -1
    cdef inline int _reduce_paths(self, int edge, int reduction) except -1
    @cython.locals(way=int, place=int)
    cdef inline int _reduce_path(self, int reduction, int below) except -1
    cdef inline int _enter(self, int edge) except -1
    cdef inline int _newest_edge_to(self, int node) noexcept
    @cython.locals(kept=int, before=int, edge=int, misses=int)
    cdef int _prune(self, int node) except -1
    cdef inline bint _are_alike(self, int one, int other) noexcept
    @cython.locals(last=int)
    cdef int _straighten(self) except -1
