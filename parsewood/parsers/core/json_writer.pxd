cimport cython

from parsewood.parsers.core.budget cimport Budget

cdef int _CHUNK, _LONGEST_NUMBER, _ZERO, _SPACE, _QUOTE, _BACKSLASH, _DELETE

@cython.final
cdef class JsonWriter:
    cdef Budget _budget
    cdef object _written
    cdef bytearray _chunk
    cdef unsigned char* _buffer
    cdef Py_ssize_t _used
    cdef int last

    cdef inline int byte(self, int byte) except -1
    @cython.locals(characters=cython.p_uchar, buffer=cython.p_uchar)
    cdef int text(self, bytes text) except -1
    @cython.locals(character=Py_UCS4)
    cdef int ascii(self, str text) except -1
    @cython.locals(character=Py_UCS4)
    cdef int string(self, str text) except -1
    @cython.locals(buffer=cython.p_uchar, rest=cython.uint, first=Py_ssize_t, last=Py_ssize_t)
    cdef int number(self, unsigned int value) except -1
    cdef bytes finish(self)
    cdef int _flush(self) except -1
    cdef int _write(self, chunk) except -1
