cimport cython

from parsewood.parsers.cfg.binary_rules cimport BinaryRules
from parsewood.parsers.cfg.cky_table cimport CkyTable
from parsewood.parsers.forest.forest cimport Chart, Forest
from parsewood.parsers.core.vectors cimport IntMap, Ints

cdef int NONE, PARTIAL, TOKEN, START
cdef double inf

cpdef Forest read_forest(CkyTable table, grammar, list words, bint only_best)
cpdef Forest forest_under(CkyTable table, grammar, list words, int symbol, int i, int j, bint only_best=*)

cdef class CkyChart(Chart):
    cdef CkyTable table
    cdef BinaryRules rules
    cdef Ints _nodes, _nodes_at, _candidates
    cdef bint _only_best
    cdef double _best
    cdef IntMap _empty_nodes, _edge_nodes

    cpdef void expand(self, Forest forest, int node)
    @cython.final
    @cython.locals(found=Py_ssize_t, production=Py_ssize_t, is_empty=bint)
    cdef inline Py_ssize_t _find_candidates(self, int symbol, int i, int j) except -1
    cdef int _add_words(self, Forest forest, int symbol, int edge, int i) except -1
    cdef int _token(self, Forest forest, int edge, int i) except -1
    cdef int _add_empty_or_unit(self, Forest forest, int rule, int child, int i, int j) except -1
    @cython.final
    @cython.locals(k=Py_ssize_t, at=Py_ssize_t, added=Py_ssize_t, absent=double)
    cdef inline int _add_splits(self, Forest forest, int production, int lefts, int i, Py_ssize_t j) except -1
    cdef int _add_split(self, Forest forest, int production, int i, int k, int j) except -1
    @cython.final
    cdef inline bint _is_beaten(self, int rule, double children) noexcept
    cdef int _node(self, Forest forest, int symbol, int i, int j) except -1
    @cython.final
    cdef inline int _node_in(self, Forest forest, int strip, int i, Py_ssize_t j) except -1
    cdef int _add_node(self, Forest forest, int strip, int i, int j) except -1
