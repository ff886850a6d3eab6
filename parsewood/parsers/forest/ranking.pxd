cimport cython

from parsewood.parsers.forest.fingerprints cimport Fingerprints
from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.forest.shaping cimport Shaper
from parsewood.parsers.forest.viterbi cimport Viterbi
from parsewood.parsers.core.vectors cimport Floats, IntMap, Ints

cdef int NONE, ROOT, TOKEN, _BEST, _UNBUILT, _BUSY, _EXHAUSTED

@cython.final
cdef class Ranking:
    cdef readonly Forest forest
    cdef Viterbi viterbi
    cdef Shaper shaper
    cdef readonly Ints node, alternative, left, right
    cdef readonly Floats score, size
    cdef Ints _following, _heap_links, _next_successor, _best, _latest, _heap
    cdef Ints _successors, _deferred, _stuck_at, _building, _waiting
    cdef int[::1] _label_ids
    cdef Fingerprints _fingerprints
    cdef IntMap _seen
    cdef int _progress

    cpdef int first(self) except -1
    cpdef int after(self, int derivation) except? -1
    cdef int label(self, int derivation) noexcept
    cdef int _best_of(self, int top) except -1
    cdef int _plan(self, int child) except -1
    cdef int _make_room(self) except -1
    cdef int _add(self, int node, int alternative, int left, int right) except -1
    cdef int _unused(self, int node, int alternative) except -1
    cdef void _finish(self, int derivation)
    cdef void _total(self, int derivation) noexcept
    cdef bint _can_try(self, int node) noexcept
    cdef void _enter(self, int node)
    cdef int _work_on(self, int node) except -1
    cdef bint _needs_successor(self, int node) noexcept
    @cython.locals(left=int, right=int)
    cdef void _build_successor(self, int node)
    @cython.locals(is_at_best=bint, replaces_left=bint, is_left_on_top=bint)
    cdef void _add_successors(self, int derivation) noexcept
    cdef int _width(self, int derivation) noexcept
    cdef void _push_successor(self, Ints heads, int node, int successor) noexcept
    cdef int _pop_successor(self, Ints heads, int node) noexcept
    cdef bint _is_new(self, int derivation) except -1
    cdef int _offer(self, int candidate) except -1
    cdef int _pop_candidate(self, int node) except -1
    cdef int _merge(self, int one, int other) noexcept
