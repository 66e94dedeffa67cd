cdef enum:
    INT_BYTES = 4
    # What a gap learns from an insertion is a sum of the next four.
    VALUE_RIGHT = 1
    NEGATIVE_RIGHT = 2
    BEFORE_VALUE = 4
    BEFORE_NEGATIVE = 8
    EVENTS = 12
