cdef enum:
    LONGEST_PREFIX = 5
    MOST_PIECES = 11

cdef struct Piece:
    int prefix[LONGEST_PREFIX]
    int length, is_m, bound, left, is_reversed
