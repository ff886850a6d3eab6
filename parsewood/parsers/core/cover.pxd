cimport cython

from parsewood.parsers.core.budget cimport Budget

@cython.locals(costs="int[::1]", ends="int[::1]", piece=int, row=int, i=int, j=int)
cpdef list shortest_cover(int[::1] spanned, int length, Budget budget)
