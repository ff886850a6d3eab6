cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints

cdef int READ, ASSERT, ENTER, LEAVE, ACCEPT, NO_NODE, BLOCK, CUT_CLASS, EDGE_CLASS
cdef int _DEAD, _START, _UNKNOWN, _BLOCKS
cdef long long _MOST_BYTES, _BYTES_PER_STATE

@cython.final
cdef class Dfa:
    cdef int[::1] kind, next, other, owner, starts, _block_at
    cdef readonly int patterns
    cdef int width
    cdef long long _levels, _steps
    cdef bint whole_tokens
    cdef object _alphabet
    cdef long long[::1] _visited, _added, _passed, _reported
    cdef dict _numbers
    cdef list _keys
    cdef Ints rows, reports_at, threads_at, classes, table, _context, _stack, _reports, _threads

    cpdef Py_ssize_t held_bytes(self) except -1
    cdef int class_of(self, int code, Budget budget) except -1
    cdef int step(self, int state, int character_class, Budget budget) except -1
    cdef unsigned long long fingerprint(self, int state) except? 0
    cdef Py_ssize_t _cached_bytes(self) except -1
    cdef int _clear(self) except -1
    cdef int _add_block(self, int block, Budget budget) except -1
    @cython.locals(context=int)
    cdef int _build_step(self, int state, int character_class, Budget budget) except -1
    @cython.locals(test=int)
    cdef int _advance(self, int state, int character_class, Budget budget) except -1
    cdef inline void _visit(self, int node, int fresh, int character_class)
    cdef inline int _push(self, int node, int fresh) except -1
    cdef int _report(self, int report) except -1
    cdef int _state_for(self, int context) except -1
    cdef int _end_state(self, bytes key, int context, int threads) except -1
