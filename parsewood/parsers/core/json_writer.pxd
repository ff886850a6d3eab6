cimport cython

from parsewood.parsers.core.budget cimport Budget

cdef int _CHUNK, _LONGEST_NUMBER, _ZERO

@cython.final
cdef class JsonWriter:
    cdef Budget _budget
    cdef list _chunks
    cdef bytearray _chunk
    cdef unsigned char[::1] _buffer
    cdef Py_ssize_t _used, _written

    @cython.locals(characters=cython.p_uchar)
    cdef int text(self, bytes text) except -1
    cdef int number(self, unsigned int value) except -1
    cdef bytes finish(self)
    cdef int _flush(self) except -1
    cdef int _add_chunk(self, bytes chunk) except -1
