cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.json_writer cimport JsonWriter
from parsewood.parsers.core.vectors cimport Ints, Table
from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.forest.unfolding cimport Derivations

cdef int NONE, TOKEN, _COLLAPSED, _SPACE, _OPENING, _CLOSING, _BACKSLASH, _DELETE

@cython.final
cdef class Preorder(Table):
    cdef readonly object grammar
    cdef public list words
    cdef public Budget budget
    cdef readonly Ints label, start, end, rows
    cdef list spans
    cdef int[::1] _collapsible
    cdef bint _has_collapsed

    cdef int add(self, int label, int start, int end) except -1
    @cython.locals(rows=int, child=int, has_one_child=bint)
    cdef void close(self, int row) noexcept
    @cython.locals(tree=Preorder)
    cdef Preorder finish(self)
    @cython.locals(start=int, end=int, word=object)
    cdef str word(self, int row)
    cdef list spans_of(self, int row)
    @cython.locals(out=JsonWriter, closings=Ints, openings=list)
    cpdef str bracketed(self)
    @cython.locals(moved_to="int[::1]")
    cdef void _drop_collapsed(self)
    @cython.locals(closings=Ints, leaf=int)
    cdef int _join_characters(self) except -1

@cython.locals(tree=Preorder, forest=Forest, stack=Ints)
cpdef Preorder preorder(Derivations derivations, int top, bint if_only)
@cython.locals(character=Py_UCS4)
cdef void _write_word(str word, dict spellings, JsonWriter out)
@cython.locals(positions="int[::1]")
cdef _leaf_positions(Preorder tree)
@cython.locals(row=int, child=int, ordered=Preorder)
cdef Preorder _by_first_words(Preorder tree, list spans)
