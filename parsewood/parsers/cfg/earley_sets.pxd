cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.cfg.lookahead cimport Lookahead
from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.core.vectors cimport Floats, Ints

cdef int NONE, TOKEN, START, _IDLE, _FIRST_SLOTS
cdef long long _STIR, _HALF_WORD
cdef double inf

@cython.final
cdef class EarleySets:
    cdef Trie trie
    cdef Budget budget
    cdef Lookahead _next
    cdef bint dense, linking, _holding
    cdef readonly int length, position
    cdef readonly long long completions
    cdef int[::1] matches_at, matches, items_at, constituents_at
    cdef Ints goal_symbol, goal_origin, goal_entries, goal_top, goal_met_at, goal_met
    cdef Ints entry_state, entry_item
    cdef readonly Ints item_state, constituent_goal
    cdef Ints item_goal, item_link, constituent_link, constituent_next
    cdef Floats item_best, constituent_best
    cdef Ints link_state, link_item, link_child, link_next
    cdef int[::1] _agenda, _slots, _goal_of
    cdef int _slots_used, _first_goal
    cdef Ints _new_goal, _new_state, _new_item, _stack, _held

    cpdef bint recognize(self, long long patience) except -1
    cpdef bint spans_prefix(self) except -1
    @cython.locals(seen="int[::1]", found="int[::1]", label=int)
    cpdef list expected(self)
    cdef void relink(self, int origin, int end)
    cdef inline int origin(self, int item) noexcept
    cdef void recall(self, int constituent, int end) noexcept
    cdef int add_constituent(self, int goal, int end, double best) except -1
    cdef int link(self, Ints heads, int owner, int state, int item, int child) except -1
    cdef int _look_ahead(self) except -1
    cdef int _complete_token(self, int token) except -1
    cdef int _release_held(self) except -1
    cdef int _predict(self) except -1
    @cython.locals(order="int[::1]", origins="int[::1]")
    cdef int _wait_by_origin(self, int first, int last) except -1
    cdef int _wait(self, int item, int token) except -1
    cdef int _goal(self, int symbol) except -1
    cdef int _add_goal(self, int symbol) except -1
    cdef int _add_entry(self, int goal, int state, int item) except -1
    cdef void _file_entries(self)
    cdef bint _only_completes(self, int goal, int entry) noexcept
    cdef int _complete_all(self) except -1
    cdef void _complete(self, int child)
    cdef inline bint _precedes_token(self, int symbol) noexcept
    cdef int _skip_all(self) except -1
    cdef inline int _advance(self, int state, int item, int child, double best) except -1
    @cython.locals(changed=bint)
    cdef int _move(self, int state, int goal, int item, int child, double best) except -1
    cdef inline int _meet(self, int goal, double best) except -1
    cdef int _add_item(self, int state, int goal, double best) except -1
    @cython.locals(slot=Py_ssize_t, mask=Py_ssize_t)
    cdef inline int _slot(self, long long state, long long goal) noexcept
    cdef int _keep(self, int slot, int item) except -1
    @cython.locals(old="int[::1]")
    cdef int _rehash(self) except -1
    cdef int _first_entry(self, int goal, int origin) noexcept
