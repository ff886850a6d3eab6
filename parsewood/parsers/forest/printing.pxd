cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints
from parsewood.parsers.forest.forest cimport Forest
from parsewood.parsers.forest.ranking cimport Ranking

cdef int NONE, ROOT, TOKEN
cdef double _BYTES_PER_NODE

@cython.final
cdef class Preorder:
    cdef readonly Ints label, node, size

    cdef int add(self, int label, int node, int size) except -1

@cython.final
cdef class Printer:
    cdef Ranking ranking
    cdef Forest forest
    cdef list _openings, _words
    cdef Ints _stack

    @cython.locals(token=Preorder, tree=Preorder)
    cpdef Preorder preorder(self, int derivation)
    @cython.locals(piece=str, length=double)
    cpdef str bracketed(self, Preorder tree)
    @cython.locals(tree=Preorder)
    cdef Preorder _unfold(self, int derivation)
    cdef inline int _push(self, int other, int derivation) except -1
    cdef str _word(self, int position)

@cython.locals(row=int, child=int, ordered=Preorder)
cdef Preorder _by_first_words(Preorder tree, Forest forest, Budget budget)
