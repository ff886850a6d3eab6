cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE, _BYTES_PER_STATE, _MOST_BYTES, _BYTES_PER_LIST
cdef double inf

@cython.final
cdef class Trie:
    cdef int nonterminals
    cdef bint scored, _is_indexed
    cdef double[::1] empty, weights
    cdef int[::1] parent, label, rule, is_inner, callees, scanned
    cdef int[::1] calls_at, calls, skips_at, skips, scans_at, scans, corners_at, corners
    cdef int[::1] before_at, before, endings_at, endings, _lhs
    cdef dict firsts
    cdef readonly Py_ssize_t extra_bytes

    cdef int keep_firsts(self, int terminal, Ints symbols) except -1
    @cython.locals(labels="int[::1]", owners="int[::1]")
    cdef void index_backwards(self, Budget budget)
    cdef bint is_nullable(self, int symbol) noexcept
    cdef int scan(self, int state, int terminal) noexcept

@cython.locals(left_sides="int[::1]", rhs_at="int[::1]", rhs="int[::1]", labels=cython.longlong, state=int)
cdef dict _states(grammar, int[::1] usable, Budget budget)

@cython.locals(parent="int[::1]", label="int[::1]")
cdef void _sort_edges(
    dict tables, double[::1] empty, int nonterminals,
    int[::1] calls, int[::1] skips, int[::1] scans, int[::1] corners,
)

@cython.locals(trie=Trie)
cpdef rule_endings(grammar, Budget budget)
