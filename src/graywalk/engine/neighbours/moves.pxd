from graywalk.engine.neighbours.table cimport RowTable, mix
from graywalk.engine.vectors cimport prefetch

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

cdef inline bint passes_sieve(Moves moves, unsigned long long key) noexcept nogil:
    cdef unsigned long long bit = mix(key) >> moves.sieve_shift
    return moves.sieve[bit >> 6] >> (bit & 63) & 1

cdef inline void fetch_slot(Moves moves, unsigned long long key) noexcept nogil:
    # Bring into the cache what a search for this key reads first.
    prefetch(&moves.table.slots[mix(key) >> moves.table.slot_shift])

cdef inline void fetch_row(Moves moves, unsigned long long key) noexcept nogil:
    # And the row that it is likely to compare.
    cdef unsigned int number = <unsigned int>moves.table.slots[mix(key) >> moves.table.slot_shift]
    cdef const unsigned char *row = &moves.table.rows[number - (number > 0), 0]
    prefetch(row)
    prefetch(row + moves.table.rows.shape[1] - 1)

cdef inline bint offer(Moves moves) noexcept nogil:
    # Whether the row is known to be listed.
    return passes_sieve(moves, moves.key) and moves.record()

cdef inline bint is_listed(Moves moves) noexcept nogil:
    # Only for a rule that needs the whole listing. Nothing is recorded.
    return moves.table.search(moves.row, mix(moves.key)) >= 0
