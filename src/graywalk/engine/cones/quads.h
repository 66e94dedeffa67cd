/* Four doubles at a time, in the vector types of GCC and Clang. Cython takes a Quad for a double,
 * so arithmetic on it is written as usual. */
#include <stdint.h>
#if defined(__AVX2__)
#include <immintrin.h>
#endif
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wpsabi" /* no Quad is passed between compiled files */
#endif

/* Small functions are specialised for their constant arguments only if they are truly inlined. */
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t QuadBits __attribute__((vector_size(32), aligned(8), may_alias));

static CYTHON_INLINE Quad four(double x) { return (Quad){x, x, x, x}; }
static CYTHON_INLINE Quad magnitude(Quad x) { return (Quad)((QuadBits)x & INT64_MAX); }

#if defined(__AVX2__)
#define HOLDS(x, relation, y) ((QuadBits)((x) relation (y)))
static CYTHON_INLINE Quad larger(Quad x, Quad y) { return _mm256_max_pd(x, y); }
static CYTHON_INLINE Quad smaller(Quad x, Quad y) { return _mm256_min_pd(x, y); }
static CYTHON_INLINE Quad where(QuadBits holds, Quad x, Quad y) { return _mm256_blendv_pd(y, x, (Quad)holds); }
static CYTHON_INLINE int as_bits(QuadBits holds) { return _mm256_movemask_pd((Quad)holds); }
#else
/* GCC splits arithmetic into the halves that fit a register, but would compare lane by lane. */
typedef double Pair __attribute__((vector_size(16)));
typedef union { Quad whole; Pair half[2]; } Halves;
#define HOLDS(x, relation, y) ({ \
    Halves left = {x}, right = {y}, holds; \
    holds.half[0] = (Pair)(left.half[0] relation right.half[0]); \
    holds.half[1] = (Pair)(left.half[1] relation right.half[1]); \
    (QuadBits)holds.whole; })
static CYTHON_INLINE Quad where(QuadBits holds, Quad x, Quad y) {
    return (Quad)((holds & (QuadBits)x) | (~holds & (QuadBits)y));
}
static CYTHON_INLINE Quad larger(Quad x, Quad y) { return where(HOLDS(x, >, y), x, y); }
static CYTHON_INLINE Quad smaller(Quad x, Quad y) { return where(HOLDS(x, <, y), x, y); }
static CYTHON_INLINE int as_bits(QuadBits holds) {
    return (holds[0] & 1) | (holds[1] & 2) | (holds[2] & 4) | (holds[3] & 8);
}
#endif

/* A bit for each of the four in which x > y. */
static CYTHON_INLINE int above(Quad x, Quad y) { return as_bits(HOLDS(x, >, y)); }
/* x, but `other` in each of the four in which `test` is zero. */
static CYTHON_INLINE Quad unless_zero(Quad test, Quad x, Quad other) {
    return where(HOLDS(test, ==, four(0)), other, x);
}
/* x, but zero in each of the four in which its magnitude is at most `bound`. */
static CYTHON_INLINE Quad flushed(Quad x, Quad bound) { return (Quad)((QuadBits)x & HOLDS(magnitude(x), >, bound)); }
static CYTHON_INLINE double total(Quad x) { return (x[0] + x[2]) + (x[1] + x[3]); }
static CYTHON_INLINE double largest(Quad x) {
    double left = x[0] > x[2] ? x[0] : x[2], right = x[1] > x[3] ? x[1] : x[3];
    return left > right ? left : right;
}
/* One store, since a load that spans several has to wait. */
static CYTHON_INLINE void gather(double *out, const double *values, const int *at) {
    *(Quad *)out = (Quad){values[at[0]], values[at[1]], values[at[2]], values[at[3]]};
}
/* The nearest integers, below 2^51: adding this number leaves no room for a fraction. */
static CYTHON_INLINE Quad rounded(Quad x) { return (x + four(0x1.8p52)) - four(0x1.8p52); }
static CYTHON_INLINE Quad *at(double *values) { return (Quad *)values; }
/* One entry of each of four arrays. */
static CYTHON_INLINE Quad column(double **rows, int k) { return (Quad){rows[0][k], rows[1][k], rows[2][k], rows[3][k]}; }
/* x, or else NaN, which `larger` passes over as its first argument. */
static CYTHON_INLINE Quad if_negative(Quad test, Quad x) { return (Quad)((QuadBits)x | HOLDS(test, >=, four(0))); }
static CYTHON_INLINE Quad unless_negative(Quad test, Quad x) { return (Quad)((QuadBits)x | HOLDS(test, <, four(0))); }
static CYTHON_INLINE Quad swapped_halves(Quad x) { return (Quad){x[2], x[3], x[0], x[1]}; }
static CYTHON_INLINE Quad largest_of_each(const Quad *x) {
    Quad a = larger((Quad){x[0][0], x[1][0], x[0][2], x[1][2]}, (Quad){x[0][1], x[1][1], x[0][3], x[1][3]});
    Quad b = larger((Quad){x[2][0], x[3][0], x[2][2], x[3][2]}, (Quad){x[2][1], x[3][1], x[2][3], x[3][3]});
    return larger((Quad){a[0], a[1], b[0], b[1]}, (Quad){a[2], a[3], b[2], b[3]});
}
/* The next two read up to 16 words past the end, so that most calls loop the same number of times. */
/* How many of the words have all of these bits. */
static CYTHON_INLINE int supersets(const unsigned long long *words, int count, unsigned long long bits) {
    int found = 0;
    for (; count > 0; words += 12, count -= 12) {
        int holders = 0;
        for (int k = 0; k < 12; k += 4) holders |= as_bits((~*(const QuadBits *)(words + k) & (int64_t)bits) == 0) << k;
        found += __builtin_popcount(holders & ((1 << (count < 12 ? count : 12)) - 1));
    }
    return found;
}
/* Write the pair (x, y) for each word y that has enough of these bits, and return their number. */
static CYTHON_INLINE long list_sharing(int *pairs, int x, unsigned long long bits,
                                       const unsigned long long *words, int count, int enough) {
    long found = 0;
    for (int first = 0; first < count; first += 4)
        for (int y = first; y < first + 4; y++) {
            pairs[2 * found] = x, pairs[2 * found + 1] = y;
            found += (__builtin_popcountll(bits & words[y]) >= enough) & (y < count);
        }
    return found;
}
/* Each with its place, from `first` on, in its 16 lowest bits. So the largest tells where it is. */
static CYTHON_INLINE Quad tagged(Quad x, int64_t first) {
    return (Quad)(((QuadBits)x & ~0xFFFF) | ((QuadBits){0, 1, 2, 3} + first));
}
static CYTHON_INLINE int tag_of(double x) { return ((QuadBits)four(x))[0] & 0xFFFF; }
/* Four entries that are `step` apart. */
static CYTHON_INLINE Quad spaced(const double *x, long step) { return (Quad){x[0], x[step], x[2 * step], x[3 * step]}; }
