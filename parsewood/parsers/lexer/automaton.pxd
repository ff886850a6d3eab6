cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport IntMap, Ints
from parsewood.parsers.lexer.dfa cimport Dfa

cdef int DEAD, START, BLOCK, EDGE_CLASS, LAST_NEWLINE_CLASS, _NO_MATCH, _CHECKPOINT, _NEWLINE
cdef unsigned long long _MULTIPLIER, _WORD

@cython.final
cdef class Matcher:
    cdef Dfa dfa
    cdef readonly Ints found
    cdef readonly int[::1] ends
    cdef str text
    cdef int _length
    cdef Budget budget
    cdef IntMap _checkpoints
    cdef Ints _results

    cdef int begin(self, str text, Budget budget) except -1
    @cython.locals(is_checkpoint=bint, place=int)
    cpdef int scan(self, int start) except -1
    @cython.locals(end=int)
    cpdef int longest(self, int start) except -1
    @cython.locals(place=int)
    cpdef list all_ends(self, int start, int last)
    @cython.locals(place=int)
    cpdef list reach(self, int start)
    @cython.locals(is_alone=bint, before=int)
    cdef inline int _start_state(self, int start) except -1
    cdef inline int _step(self, int state, int character_class) except -1
    @cython.locals(code=int)
    cdef inline int _class_at(self, int place) except -1
    cdef inline int _note(self, int report, int place) except -1
    @cython.locals(key=cython.ulonglong)
    cdef bint _recall(self, int state, int place) except -1
    cdef int _remember(self) except -1

@cython.final
cdef class Automaton:
    cdef object _nfa
    cdef bint _whole_tokens
    cdef Matcher _idle

    @cython.locals(matcher=Matcher)
    cpdef Matcher borrow(self, str text, Budget budget)
    cpdef void give_back(self, Matcher matcher)
    @cython.locals(matcher=Matcher)
    cpdef list whole_matches(self, str token, Budget budget)
