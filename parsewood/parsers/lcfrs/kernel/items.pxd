cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.lcfrs.kernel.agenda cimport Agenda
from parsewood.parsers.lcfrs.kernel.estimates cimport Estimates
from parsewood.parsers.lcfrs.kernel.rules cimport Rules
from parsewood.parsers.core.vectors cimport Floats, IntMap, Ints

cdef int _NONE, _END, _LEFT, _WORK_PER_STEP
cdef long long _PRIME
cdef unsigned long long _SPREAD, _HASH_BITS, _SHORT_HASH_BITS
cdef double _INFINITY

@cython.final
cdef class Items:
    cdef readonly Rules rules
    cdef readonly int goal
    cdef readonly long long work
    cdef readonly Ints label, bounds_at, bounds, last_step
    cdef readonly Ints step_rule, step_left, step_right, earlier_step
    cdef readonly Floats cost
    cdef Budget _budget
    cdef int _length, _goal_label, _turn
    cdef bint _useful_only
    cdef Estimates _estimates
    cdef Agenda _agenda
    cdef IntMap _numbers, _buckets
    cdef Ints _last_entry, _entry_item, _earlier_entry, _candidate
    cdef int[::1] _is_filled

    cpdef bint run(self, double most_work, double most_cost) except -1
    @cython.locals(agenda=Agenda)
    cpdef void finish_unary(self)
    @cython.locals(rules=Rules, label=int, at=int, part=int)
    cpdef list spans(self, int item)
    @cython.locals(at=int)
    cdef void _scan(self, int terminal, int position)
    @cython.locals(rules=Rules, label=int, at=int)
    cdef void _unary(self, int item)
    @cython.locals(
        rules=Rules, label=int, at=int, index=int, place=int, join=int, bucket=int,
        key="unsigned long long",
    )
    cdef void _meet_siblings(self, int item)
    @cython.locals(rules=Rules, first=int, at=int, bucket=int, entry=int, key="unsigned long long")
    cdef unsigned long long _add_to_index(self, int item, int index)
    @cython.locals(
        rules=Rules, first=int, last=int, sibling=int, left=int, right=int, at=int, is_repeat=bint
    )
    cdef void _binary(self, int item, int join, int entry)
    @cython.locals(
        rules=Rules, left_at=int, right_at=int, size=int, reach=int, place=int, at=int, start=int
    )
    cdef bint _compose(self, int rule, int left, int right) except -1
    @cython.locals(label=int, around=double)
    cdef void _propose(self, int rule, int left, int right)
    @cython.locals(rules=Rules, size=int, at=int, gap=int, total="long long", reach="long long")
    cdef bint _fits_gaps(self, int label) noexcept
    @cython.locals(cost=double)
    cdef double _cost_of(self, int rule, int left, int right) noexcept
    @cython.locals(item=int)
    cdef void _enter(self, int rule, int left, int right)
    @cython.locals(key="unsigned long long", at=int, item=int)
    cdef int _number(self, int label) except -1
    @cython.locals(first=int, at=int)
    cdef bint _is_candidate(self, int item, int label) noexcept
    @cython.locals(item=int, at=int, covered=int)
    cdef void _add_item(self, int label, double cost)
    cdef inline void _spend(self, int work)
