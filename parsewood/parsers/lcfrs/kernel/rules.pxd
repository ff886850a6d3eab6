cimport cython

@cython.final
cdef class Rules:
    cdef readonly int[::1] symbol, fan_out, width, order, order_at, equations, equations_at
    cdef readonly int[::1] lhs, left, right, rule, is_plain, pattern, pattern_at
    cdef readonly int[::1] layout, layout_at, slots, slots_at
    cdef readonly int[::1] axioms, scans, scans_at, unary, unary_at, binary, binary_at
    cdef readonly int[::1] indexes, indexes_at, boundaries, boundaries_at, joins, joins_at, partner
    cdef readonly double[::1] cost
    cdef readonly int index_count, most_components
    cdef readonly bint can_rank
