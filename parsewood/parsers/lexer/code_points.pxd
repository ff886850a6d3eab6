cimport cython

from parsewood.parsers.core.budget cimport Budget
from parsewood.parsers.core.vectors cimport IntMap, Ints

@cython.locals(at="int[::1]", terminals=Ints, first_places=IntMap, place=int, match=int)
cdef tuple _match(str text, index, Budget budget)
