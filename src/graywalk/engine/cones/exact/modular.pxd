# Arithmetic modulo a prime p below 2^62, in Montgomery's form: x is held as x * 2^64 mod p.
# See Montgomery, "Modular multiplication without trial division" (1985).

cdef extern from * nogil:
    ctypedef unsigned long long DoubleWord "unsigned __int128"

ctypedef unsigned long long Residue  # from 0 to p - 1

cdef struct Modulus:
    Residue prime
    Residue reciprocal  # of the prime, modulo 2^64
    Residue one  # 2^64 mod p

cdef inline Residue difference(Residue x, Residue y, Modulus modulus) noexcept nogil:
    return x - y + (modulus.prime if x < y else 0)

cdef inline Residue modular_sum(Residue x, Residue y, Modulus modulus) noexcept nogil:
    return difference(x, modulus.prime - y, modulus)

cdef inline Residue product(Residue x, Residue y, Modulus modulus) noexcept nogil:
    return reduced(<DoubleWord>x * y, modulus)

cdef inline Residue two_products(Residue a, Residue x, Residue b, Residue y, Modulus modulus) noexcept nogil:
    return reduced(<DoubleWord>a * x + <DoubleWord>b * y, modulus)

cdef inline Residue reduced(DoubleWord whole, Modulus modulus) noexcept nogil:
    # A number below p * 2^64, over 2^64. Subtracting a multiple of p clears the low word.
    cdef Residue times = <Residue>whole * modulus.reciprocal
    return difference(whole >> 64, <DoubleWord>times * modulus.prime >> 64, modulus)

cdef inline Residue inverse(Residue x, Modulus modulus) noexcept nogil:
    # x^(p - 2), by Fermat's little theorem.
    cdef Residue result = modulus.one, exponent = modulus.prime - 2
    while exponent:
        if exponent & 1:
            result = product(result, x, modulus)
        x, exponent = product(x, x, modulus), exponent >> 1
    return result
