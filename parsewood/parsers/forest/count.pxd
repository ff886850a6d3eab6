cimport cython
cimport libc.math as math

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, ROOT, TOKEN, _PRODUCTS_PER_SUM
cdef double _EXACT_IN_A_DOUBLE, _MOST_INTEGER_DIGITS, _SECONDS_PER_DIGIT

@cython.locals(counts="double[::1]")
cdef _count_in_doubles(Forest forest, Ints nodes)
@cython.locals(product=object, candidate=object)
cdef list _moduli_for(estimate)
@cython.locals(counts="unsigned int[::1]", sums="unsigned long long[::1]", factor=cython.ulonglong, remainder=cython.uint, first=int, end=int, alternative=Py_ssize_t, lane=Py_ssize_t)
cdef _count_modulo(Forest forest, Ints nodes, int[::1] moduli)
@cython.locals(digits="double[::1]")
cdef _digits(Forest forest, Ints nodes)
@cython.locals(uses="int[::1]", counts=list)
cdef _count_exactly(Forest forest, Ints nodes, double[::1] doubles, double[::1] digits, one)
cdef _times(left, right, one)
