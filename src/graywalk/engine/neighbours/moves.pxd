from graywalk.engine.neighbours.table cimport RowTable, mix

cdef class Moves:
    cdef int *row
    cdef int *out
    cdef unsigned long long *factors
    cdef unsigned long long *sieve
    cdef unsigned long long key
    cdef int width, tail, series, sieve_shift
    cdef Py_ssize_t count, room
    cdef bint from_one_end, is_in_a_series
    cdef RowTable table
    cdef void expand(self) noexcept nogil
    cdef bint record(self) noexcept nogil

cdef inline void put(Moves moves, int place, int value) noexcept nogil:
    moves.key += <unsigned long long>(<long long>value - moves.row[place]) * moves.factors[place]
    moves.row[place] = value

cdef inline void swap(Moves moves, int i, int j) noexcept nogil:
    cdef int held = moves.row[i]
    put(moves, i, moves.row[j])
    put(moves, j, held)

cdef inline bint offer(Moves moves) noexcept nogil:
    # Whether the row is known to be listed.
    cdef unsigned long long bit = mix(moves.key) >> moves.sieve_shift
    return moves.sieve[bit >> 6] >> (bit & 63) & 1 and moves.record()

cdef inline bint is_listed(Moves moves) noexcept nogil:
    # Only for a rule that needs the whole listing. Nothing is recorded.
    return moves.table.search(moves.row, mix(moves.key)) >= 0
