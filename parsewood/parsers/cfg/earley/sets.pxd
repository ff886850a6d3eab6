cimport cython

from parsewood.parsers.cfg.earley.lookahead cimport Lookahead
from parsewood.parsers.cfg.earley.tables cimport (
    Agenda, Constituents, ItemIndex, Items, Links, Predictions, WaitingItems,
)
from parsewood.parsers.cfg.trie cimport Trie
from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport Ints

cdef int NONE, START, _START_PREDICTION

cdef class EarleySets:
    cdef Trie trie
    cdef Budget budget
    cdef readonly int position
    cdef readonly long long completions
    cdef Lookahead lookahead
    cdef Predictions predictions
    cdef WaitingItems waiting
    cdef readonly Items items
    cdef ItemIndex index
    cdef readonly Constituents constituents
    cdef Agenda agenda
    cdef Links links
    cdef Ints to_skip
    cdef int[::1] _prediction_of, _at, _terminals
    cdef int _first_prediction
    cdef bint _is_graph

    cpdef bint recognize(self, sentence) except -1
    @cython.final
    cdef void _read_line(self, int length)
    @cython.final
    @cython.locals(
        leaving_at="int[::1]", arriving_at="int[::1]", arriving="int[::1]", tokens="int[::1]",
        farthest=int, edge=int, place=int,
    )
    cdef void _read_graph(self, graph)
    @cython.final
    cdef int scan_tokens(self, int first_edge) except? -1
    @cython.final
    cdef bint is_awaited(self, int token) noexcept
    cdef int next_set(self) except -1
    @cython.final
    cdef int finish_set(self) except -1
    @cython.final
    cdef inline void _end_set(self) noexcept
    cdef int predict_and_scan(self, int item, int token) except -1
    @cython.locals(edge=int)
    cdef int predict(self, int item) except -1
    @cython.locals(token=int)
    cdef int scan(self, int item, int first_token) except -1
    cdef int complete(self, int child) except -1
    cdef int skip(self) except -1
    cdef int arrive(self, int token, double log_weight) except -1
    cdef int complete_set(self, bint looks_ahead) except -1
    cdef bint gives_up(self) except -1
    cdef int advance_waiting(self, int first, int last, int child) except -1
    cdef int advance_over_empty(self, int state, int item) except -1
    cdef int restore_links(self, int start, int end, int constituent) except -1
    @cython.final
    @cython.locals(is_token=bint)
    cdef bint has_one_link(self, int state) noexcept
    cdef bint has_best_weights(self) except -1
    cpdef bint spans_prefix(self) except -1
    @cython.locals(seen="int[::1]", found="int[::1]", label=int)
    cpdef list expected(self, int position)
    @cython.final
    cdef int _look_ahead(self, int first_edge, int last_edge) except -1
    @cython.final
    cdef inline int _predict_symbol(self, int symbol) except -1
