cimport cython

ctypedef unsigned long long word

cdef word _WORD, _BASE, _MIX_MULTIPLIER
cdef Py_ssize_t _POWER, _SUM

@cython.final
cdef class Fingerprints:
    cdef bint _ordered
    cdef object _store
    cdef word[::1] _words

    cdef void join(self, int derivation, int left, int right)
    @cython.locals(keeps_order=bint)
    cdef void wrap(self, int derivation, word label, bint is_token) noexcept
    cdef word key(self, int derivation, word salt) noexcept
    cdef void _grow(self)

cdef Py_ssize_t _slot(Py_ssize_t derivation) noexcept
cdef word _mix(word value) noexcept
