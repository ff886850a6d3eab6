cimport cython

from parsewood.parsers.forest.fingerprints cimport Fingerprints
from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.forest.unfolding cimport Derivations
from parsewood.parsers.forest.viterbi cimport Viterbi
from parsewood.parsers.core.vectors cimport Floats, IntMap, Ints

cdef int NONE, ROOT, TOKEN, _BEST, _UNBUILT, _BUSY, _EXHAUSTED

cdef class Ranking(Derivations):
    cdef Viterbi viterbi
    cdef readonly Ints node, alternative, left, right
    cdef readonly Floats score, size
    cdef Ints _following, _heap_links, _next_successor, _best, _latest, _heap
    cdef Ints _successors, _deferred, _stuck_at, _building, _waiting
    cdef Ints _trees, _children
    cdef Fingerprints _fingerprints
    cdef IntMap _seen
    cdef int _progress

    cpdef int first(self) except -1
    cpdef int after(self, int derivation) except? -1
    cdef int node_of(self, int derivation) noexcept
    cdef int alternative_of(self, int derivation) except -1
    cdef int left_of(self, int derivation, int alternative) noexcept
    cdef int right_of(self, int derivation, int alternative) noexcept
    @cython.final
    cdef int _best_of(self, int top) except -1
    @cython.final
    cdef int _plan(self, int child) except -1
    @cython.final
    cdef int _make_room(self) except -1
    @cython.final
    cdef int _add(self, int node, int alternative, int left, int right) except -1
    @cython.final
    cdef int _unused(self, int node, int alternative) except -1
    @cython.final
    cdef void _finish(self, int derivation)
    @cython.locals(trees=int)
    @cython.final
    cdef int _fingerprint_shaped(self, int derivation) except -1
    @cython.final
    cdef void _total(self, int derivation) noexcept
    @cython.final
    cdef bint _can_try(self, int node) noexcept
    @cython.final
    cdef void _enter(self, int node)
    @cython.final
    cdef int _work_on(self, int node) except -1
    @cython.final
    cdef bint _needs_successor(self, int node) noexcept
    @cython.locals(left=int, right=int)
    @cython.final
    cdef void _build_successor(self, int node)
    @cython.locals(is_at_best=bint, replaces_left=bint, is_left_on_top=bint)
    @cython.final
    cdef void _add_successors(self, int derivation) noexcept
    @cython.final
    cdef int _width(self, int derivation) noexcept
    @cython.final
    cdef void _push_successor(self, Ints heads, int node, int successor) noexcept
    @cython.final
    cdef int _pop_successor(self, Ints heads, int node) noexcept
    @cython.final
    cdef bint _is_new(self, int derivation) except -1
    @cython.final
    cdef int _offer(self, int candidate) except -1
    @cython.final
    cdef int _pop_candidate(self, int node) except -1
    @cython.final
    cdef int _merge(self, int one, int other) noexcept
