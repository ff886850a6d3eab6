cimport cython

cdef long long UNITS_PER_CHECK, UNITS_PER_TICK
cdef double SECONDS_PER_MEMORY_CHECK, SMALL_ALLOCATION

@cython.final
cdef class Budget:
    cdef readonly object limits, timeout_ms
    cdef readonly double deadline
    cdef object _watcher, _before_step
    cdef double _cpu_deadline, _next_memory_check
    cdef long long _baseline, _units_left

    cpdef int tick(self, long long steps=*) except -1
    cpdef int spend(self, long long units) except -1
    cpdef void check(self)
    cpdef void reserve(self, double size)
