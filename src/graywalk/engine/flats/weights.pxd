cdef extern from * nogil:
    """
    #define MERSENNE_PRIME ((1ULL << 61) - 1)
    static inline unsigned long long residue_sum(unsigned long long a, unsigned long long b, unsigned long long prime) {
        return a + b >= prime ? a + b - prime : a + b;
    }
    /* Modulo the usual prime 2^61 is 1, so the high bits of a product are added to the low ones. */
    static inline unsigned long long residue_product(unsigned long long a, unsigned long long b, unsigned long long prime) {
        unsigned __int128 whole = (unsigned __int128)a * b;
        if (__builtin_expect(prime != MERSENNE_PRIME, 0)) return whole % prime;
        return residue_sum((unsigned long long)whole & MERSENNE_PRIME, (unsigned long long)(whole >> 61), MERSENNE_PRIME);
    }
    """
    unsigned long long residue_sum(unsigned long long a, unsigned long long b, unsigned long long prime)
    unsigned long long residue_product(unsigned long long a, unsigned long long b, unsigned long long prime)

cdef struct Weight:
    unsigned long long residue
    double value

cdef inline Weight times(Weight a, Weight b, unsigned long long prime) noexcept nogil:
    a.residue, a.value = residue_product(a.residue, b.residue, prime), a.value * b.value
    return a

cdef inline Weight plus(Weight a, Weight b, unsigned long long prime) noexcept nogil:
    a.residue, a.value = residue_sum(a.residue, b.residue, prime), a.value + b.value
    return a
