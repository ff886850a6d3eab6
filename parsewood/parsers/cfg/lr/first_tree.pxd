cimport cython

from parsewood.parsers.cfg.lr.reader cimport WayChart
from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.printing cimport Preorder

cdef int NONE, START, _EMPTY, _CLOSE, _END
cdef long long _FREE_EMPTY_NODES, _EMPTY_NODES_PER_WAY

@cython.final
cdef class FirstTree:
    cdef WayChart _chart
    cdef object _grammar, _words
    cdef bint _is_shaped
    cdef int[::1] _label_of, _label_ids, _hidden, _rhs_at, _rhs, _empty_rule

    @cython.locals(position=int, way=int, rule=int, empty_nodes_left=cython.longlong)
    cdef Preorder _read(self, Preorder tree, Ints stack)
    @cython.locals(symbols=int, top=int, index=int, place=int)
    cdef inline int _push_children(self, int rule, int way, Ints stack) except -1
    cdef inline int _rule(self, int way) noexcept
    cdef inline int _first_way(self, int way) except -1
    @cython.locals(step=int, place=int)
    cdef list _rank(self, int way)
