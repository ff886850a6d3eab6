cimport cython

from parsewood.parsers.core.json_writer cimport JsonWriter
from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.printing cimport Preorder

cdef int NONE, _COMMA

@cython.final
cdef class TreeJson:
    cdef object _likely_size
    cdef Preorder _tree
    cdef object _sentence, _offsets, _keep
    cdef list _names, _heads
    cdef bint _is_shaped
    cdef readonly int depth
    cdef int[::1] _token_starts, _token_ends, _starts, _numbers, _kept
    cdef Ints _open

    @cython.locals(out=JsonWriter, is_first=bint)
    cpdef bytes nested(self)
    @cython.locals(out=JsonWriter, is_first=bint, child=int)
    cpdef bytes flat(self)
    @cython.locals(above=Ints, written=int, parent=int)
    cdef int _survey(self) except -1
    @cython.locals(start=int, end=int)
    cdef inline int _start(self, int row, int parent_start) except -1
    @cython.locals(start=int, end=int)
    cdef inline int _end(self, int row) except -1
    cdef bint _write_members(self, int row, JsonWriter out) except -1
    cdef bytes _head(self, int row)
    cdef object _name(self, int row)
    cdef inline bint _is_kept(self, int row) except -1
    cdef str _text(self, int row)
    cdef list _worded_spans(self, int row)

cdef int _kind(int label) noexcept
