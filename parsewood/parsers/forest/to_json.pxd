cimport cython

from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE, PARTIAL, ROOT, TOKEN, _CHUNK, _LONGEST_NUMBER, _ZERO

@cython.final
cdef class _Writer:
    cdef Forest forest
    cdef int[::1] _label_ids, _numbers, _uses
    cdef dict _heads, _rules
    cdef Ints _queue, _stack
    cdef IntMap _rule_numbers
    cdef list _chunks
    cdef bytearray _chunk
    cdef unsigned char[::1] _buffer
    cdef Py_ssize_t _used

    cpdef bytes write(self)
    cdef int _node(self, int node) except -1
    cdef bytes _head(self, symbol)
    cdef void _spans(self, int node)
    @cython.locals(is_first=bint)
    cdef int _children(self, int alternative) except -1
    cdef inline bint _is_spliced(self, int node) noexcept
    cdef inline int _number_of(self, int node) except -1
    @cython.locals(number=int)
    cdef int _rule_number(self, int rule) except -1
    @cython.locals(characters=cython.p_uchar)
    cdef inline int _text(self, bytes text) except -1
    cdef inline int _number(self, unsigned int value) except -1
    cdef int _flush(self) except -1
