cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.forest.forest cimport Chart, Forest
from parsewood.parsers.lcfrs.kernel.items cimport Items
from parsewood.parsers.lcfrs.kernel.rules cimport Rules

cdef int _NONE, _TOKEN

cdef class Reader(Chart):
    cdef Items _items
    cdef Rules _rules
    cdef int[::1] _node_of_item
    cdef dict _numbers, _packings, _packed

    @cython.locals(
        items=Items, rules=Rules, item=int, step=int, rule=int, left=int, right=int, token=int
    )
    cpdef void expand(self, Forest forest, int node)
    cpdef place(self, int item, tuple bounds)
    @cython.locals(item=int)
    cpdef int number(self, Forest forest, node) except -1
    @cython.locals(symbol=int)
    cdef int _whole(self, Forest forest, int item) except -2
    @cython.locals(node=int)
    cdef int _token(self, Forest forest, int position) except -1
    cdef int _add(self, Forest forest, int symbol, tuple bounds, int item) except -1
    @cython.locals(rules=Rules, rule=int, at=int)
    cdef void _repack(self, Forest forest, int node, int step)
    @cython.locals(rules=Rules, rule=int, at=int, code=int)
    cdef list _children(self, int step, tuple bounds, Budget budget)
    @cython.locals(item=int, step=int)
    cdef list _unfold(self, list children, Budget budget)
