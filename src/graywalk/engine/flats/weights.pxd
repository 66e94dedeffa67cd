cdef extern from * nogil:
    """
    #define WEIGHT_PRIME ((1ULL << 61) - 1)
    static inline unsigned long long residue_sum(unsigned long long a, unsigned long long b) {
        return a + b >= WEIGHT_PRIME ? a + b - WEIGHT_PRIME : a + b;
    }
    /* 2^61 is 1, so the high bits of a product are added to the low ones. */
    static inline unsigned long long residue_product(unsigned long long a, unsigned long long b) {
        unsigned __int128 whole = (unsigned __int128)a * b;
        return residue_sum((unsigned long long)whole & WEIGHT_PRIME, (unsigned long long)(whole >> 61));
    }
    """
    unsigned long long residue_sum(unsigned long long a, unsigned long long b)
    unsigned long long residue_product(unsigned long long a, unsigned long long b)

cdef struct Weight:
    unsigned long long residue
    double value

cdef inline Weight times(Weight a, Weight b) noexcept nogil:
    a.residue, a.value = residue_product(a.residue, b.residue), a.value * b.value
    return a

cdef inline Weight plus(Weight a, Weight b) noexcept nogil:
    a.residue, a.value = residue_sum(a.residue, b.residue), a.value + b.value
    return a
