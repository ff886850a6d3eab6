cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints

cdef double _TIE, _LARGEST_WEIGHT, inf

@cython.final
cdef class _FactsBuilder:
    cdef Budget budget
    cdef int symbols, rules
    cdef int[::1] lhs, rhs_at, rhs, uses_at, uses, rule_of
    cdef double[::1] log_weights

    @cython.locals(missing="int[::1]", rules="int[::1]", symbols="int[::1]", rule=int, place=int, use=int)
    cdef tuple _closure(self, bint words_allowed)
    @cython.locals(non_nullable="int[::1]", is_edge="int[::1]", edges_out="int[::1]", symbol=int, use=int)
    cdef bint _has_cycle(self, int[::1] usable, int[::1] nullable, double lightest) except -1
    @cython.locals(queued="int[::1]", best="double[::1]", score=double, clamped=double, rule=int, place=int, use=int)
    cdef object _best_empty_trees(self, int[::1] nullable_rules, double[::1] weights)
