cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Floats, IntMap, Ints

cdef int NONE, PARTIAL, TOKEN, _UNKNOWN
cdef double inf

@cython.final
cdef class BinaryRules:
    cdef bint scored
    cdef readonly int symbols, productions
    cdef double[::1] rule_weights, empty, weight, lift_weight
    cdef int[::1] least_before, least_onward
    cdef int[::1] shown, parent, left, right, by_left_at, by_right_at, by_right
    cdef int[::1] down_at, down_left, down_right, down_rule, down_first
    cdef int[::1] words_at, word_symbol, word_rule, lifts_at, lift_parent

    cdef int _find_first_symbols(self) except -1

@cython.final
cdef class _Binarizer:
    cdef Budget budget
    cdef bint from_left
    cdef int terminals
    cdef int[::1] lhs, rhs_at, rhs, usable
    cdef double[::1] weights
    cdef Ints shown, parent, left, right, rule
    cdef Ints least_before, least_onward
    cdef Ints word_terminal, word_symbol, word_rule, lift_child, lift_parent
    cdef Floats empty, lift_weight
    cdef IntMap intermediates, token_symbols

    cpdef dict tables(self)
    cdef Ints _sort_keys(self)
    cdef void _binarize(self, int rule)
    cdef void _binarize_from_left(self, int rule, int first, int last)
    cdef void _binarize_from_right(self, int rule, int first, int last)
    @cython.locals(tokens=int)
    cdef int _least_tokens(self, int first, int last) noexcept
    cdef int _symbol(self, int place) except -1
    cdef int _intermediate(self, long long left, long long right, int before, int onward) except -1
    cdef void _add_symbol(self, int shown, double empty)
    cdef void _add_word(self, int terminal, int symbol, int rule)
    cdef void _add_production(self, int parent, int left, int right, int rule)
    cdef void _add_lift(self, int child, int parent, double weight)

cdef _weights_at(double[::1] weights, int[::1] indices)
