cimport cython

from parsewood.parsers.core.budget cimport Budget

cdef int _FIRST_CAPACITY, _SMALL, _LONGEST_SLICE, _taken
cdef unsigned long long _GOLDEN_RATIO, _WORD
cdef object _ZEROS, _FIRST_INTS, _FIRST_FLOATS
cdef int[::1] _NO_INTS, _shared
cdef double[::1] _NO_FLOATS

@cython.locals(size=Py_ssize_t, more=Py_ssize_t)
cpdef int enlarge(store, Py_ssize_t needed) except -1

@cython.final
cdef class Ints:
    cdef public int[::1] data
    cdef public int size
    cdef int _capacity
    cdef object _store

    @cython.locals(index=int)
    cpdef int push(self, int value) except -1
    cpdef int pop(self) noexcept
    @cython.locals(first=Py_ssize_t, index=Py_ssize_t)
    cpdef int extend(self, Py_ssize_t count, int fill) except -1
    cpdef int reserve(self, Py_ssize_t needed) except -1
    @cython.locals(old="int[::1]")
    cdef void _grow(self, Py_ssize_t needed)
    @cython.locals(view="int[::1]")
    cdef _copy(self)
    @cython.locals(start=int)
    cdef int _take_slice(self, int capacity) except -1

@cython.final
cdef class Floats:
    cdef public double[::1] data
    cdef public int size
    cdef int _capacity
    cdef object _store

    @cython.locals(index=int)
    cpdef int push(self, double value) except -1
    @cython.locals(first=Py_ssize_t, index=Py_ssize_t)
    cpdef int extend(self, Py_ssize_t count, double fill) except -1
    cpdef int reserve(self, Py_ssize_t needed) except -1
    cdef void _grow(self, Py_ssize_t needed)

cdef class Table:
    cdef readonly int size
    cdef int capacity
    cdef tuple _columns

    @cython.final
    @cython.locals(row=int)
    cdef int add_row(self) except -1
    @cython.final
    cdef int reserve(self, Py_ssize_t rows) except -1

@cython.final
cdef class IntMap:
    cdef readonly int size
    cdef Budget _budget
    cdef int _bits
    cdef Py_ssize_t _mask
    cdef unsigned long long[::1] _keys
    cdef int[::1] _values

    cpdef int get(self, unsigned long long key) noexcept
    @cython.locals(slot=Py_ssize_t)
    cpdef int setdefault(self, unsigned long long key, int value) except -1
    @cython.locals(slot=Py_ssize_t)
    cdef inline Py_ssize_t _slot(self, unsigned long long key) noexcept
    cdef void _allocate(self, int bits)
    @cython.locals(keys="unsigned long long[::1]", values="int[::1]", old=Py_ssize_t, slot=Py_ssize_t)
    cdef void _rehash(self)

@cython.locals(gathered="int[::1]", place=Py_ssize_t)
cpdef gather(int[::1] values, int[::1] indices)
@cython.locals(index=Py_ssize_t)
cdef void _count_groups(int[::1] keys, int[::1] at)
@cython.locals(index=Py_ssize_t)
cdef void _fill_groups(int[::1] keys, int[::1] at, int[::1] members)
@cython.locals(found="int[::1]", place=Py_ssize_t)
cpdef look_up(dict numbers, list keys)
@cython.locals(place=int)
cpdef void count_up(int[::1] numbers, int first)
