cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Floats, Ints, Table

cdef int NONE, _NOT_QUEUED, _FIRST_SLOTS
cdef long long _HASH_MULTIPLIER, _LOW_32_BITS

@cython.final
cdef class Predictions(Table):
    cdef Ints symbol, origin, latest, latest_end

    cdef int add(self, int symbol, int origin) except -1

cdef class WeighedTable(Table):
    cdef Floats best
    cdef bint _is_weighed

    @cython.final
    cdef double best_of(self, int row) noexcept

@cython.final
cdef class Items(WeighedTable):
    cdef Ints state, prediction, link
    cdef Ints at

    cdef inline int add(self, int state, int prediction, double best) except -1

@cython.final
cdef class Constituents(WeighedTable):
    cdef Ints prediction, link, next
    cdef Ints at
    cdef Predictions _predictions

    cdef int add(self, int prediction, int end, double best) except -1
    cdef inline void make_latest(self, int constituent, int end) noexcept

@cython.final
cdef class Links(Table):
    cdef Ints state, item, child, next

    cdef int add(self, Ints heads, int owner, int state, int item, int child) except -1

@cython.final
cdef class _Ungrouped(Table):
    cdef Ints prediction, state, item

@cython.final
cdef class WaitingItems:
    cdef Ints at, state, item
    cdef _Ungrouped _new

    cdef int add(self, int prediction, int state, int item) except -1
    cdef bint has_new(self) noexcept
    @cython.locals(total=int)
    cdef int group(self, int predictions) except -1

@cython.final
cdef class ItemIndex:
    cdef Items _items
    cdef Budget _budget
    cdef int[::1] _slots
    cdef int _first_item, _used

    cdef void begin_set(self) noexcept
    cdef int clear(self, int first_item) except -1
    cdef int find_or_add(self, int state, int prediction, double best) except -1
    cdef int find(self, int state, int prediction) noexcept
    cdef int insert(self, int item) except -1
    @cython.locals(key=cython.longlong, slot=Py_ssize_t, mask=Py_ssize_t)
    cdef inline int _slot(self, long long state, long long prediction) noexcept
    cdef int _slot_of(self, int item) noexcept
    cdef inline int _fill(self, int slot, int item) except -1
    @cython.locals(old="int[::1]")
    cdef int _rehash(self) except -1

@cython.final
cdef class Agenda:
    cdef Constituents _constituents
    cdef int[::1] _buckets
    cdef int _highest, _batch

    cdef void push(self, int constituent, int priority) noexcept
    cdef int pop(self) noexcept
