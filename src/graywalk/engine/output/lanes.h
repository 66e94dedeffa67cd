/* A vector with one byte of each of many rows, in the vector types of GCC and Clang. Cython takes
 * `Bytes` for an integer, so what is not a bitwise operation goes through these functions. */
#include <stdint.h>
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))

#if defined(__AVX2__)
#define LANES 32
#else
#define LANES 16
#endif
typedef int8_t Bytes __attribute__((vector_size(LANES), aligned(1), may_alias));
typedef uint8_t UnsignedBytes __attribute__((vector_size(LANES)));
typedef int8_t Sixteen __attribute__((vector_size(16), aligned(1), may_alias));

static CYTHON_INLINE Bytes each_lane(int value) { return (Bytes){0} + (int8_t)value; }
/* Modulo 256, which a signed sum is not. */
static CYTHON_INLINE Bytes lanes_sum(Bytes a, Bytes b) { return (Bytes)((UnsignedBytes)a + (UnsignedBytes)b); }
/* A comparison gives all ones where it holds. */
static CYTHON_INLINE Bytes lanes_less(Bytes a, Bytes b) { return a < b; }
static CYTHON_INLINE Bytes lanes_equal(Bytes a, Bytes b) { return a == b; }
static CYTHON_INLINE Bytes by_lane(Bytes condition, Bytes yes, Bytes no) { return (condition & yes) | (~condition & no); }

#if defined(__clang__)
#define INTERLEAVED(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define INTERLEAVED(a, b, ...) __builtin_shuffle(a, b, (Sixteen){__VA_ARGS__})
#endif

/* Transpose 16 rows of 16 bytes. Each round of interleaving rotates the bits of a byte's place by one. */
static inline void transpose(uint8_t *out, Py_ssize_t out_step, const uint8_t *in, Py_ssize_t in_step) {
    Sixteen rows[16], mixed[16];
    _Pragma("GCC unroll 16") for (int k = 0; k < 16; k++) rows[k] = *(const Sixteen *)(in + k * in_step);
    _Pragma("GCC unroll 4") for (int round = 0; round < 4; round++) {
        _Pragma("GCC unroll 8") for (int k = 0; k < 8; k++) {
            mixed[2 * k] = INTERLEAVED(rows[k], rows[k + 8], 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            mixed[2 * k + 1] = INTERLEAVED(rows[k], rows[k + 8], 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
        }
        _Pragma("GCC unroll 16") for (int k = 0; k < 16; k++) rows[k] = mixed[k];
    }
    _Pragma("GCC unroll 16") for (int k = 0; k < 16; k++) *(Sixteen *)(out + k * out_step) = rows[k];
}

/* From `LANES` rows to a vector for each column, and back. Both round the width up to a multiple of
 * 16. The last columns are written first, since they spill into the next row. */
static inline void read_columns(Bytes *columns, const uint8_t *rows, Py_ssize_t width) {
    for (int lane = 0; lane < LANES; lane += 16)
        for (Py_ssize_t k = 0; k < width; k += 16)
            transpose((uint8_t *)(columns + k) + lane, LANES, rows + lane * width + k, width);
}
static inline void write_columns(uint8_t *rows, const Bytes *columns, Py_ssize_t width) {
    for (int lane = 0; lane < LANES; lane += 16)
        for (Py_ssize_t k = (width - 1) & ~15; k >= 0; k -= 16)
            transpose(rows + lane * width + k, width, (const uint8_t *)(columns + k) + lane, LANES);
}
