/* Row-wide operations, in the vector types of GCC and Clang. Each may store up to 32 bytes past
 * the end of its output. A macro is a body that is compiled for several widths of vector. */
#include <Python.h>
#include <stdint.h>
#include <string.h>
#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

/* Small functions are specialised for their constant arguments only if they are truly inlined. */
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))

/* Write `rows` rows of `width` bytes: each is the last one XOR the mask of a flip. The state and
 * each mask take `span` bytes, a multiple of 32 up to 256, or else 16. A constant number of vectors
 * lets the compiler keep the state in registers. */
#define XOR_ROWS_PARAMETERS \
    uint8_t *out, Py_ssize_t width, uint8_t *state, const uint8_t *masks, Py_ssize_t span, \
    const int *flips, Py_ssize_t rows
/* The whole job for one span, in vectors of BYTES each. */
#define XOR_ROWS_OF_SPAN(BYTES, SPAN) { \
    typedef uint8_t Vector __attribute__((vector_size(BYTES), aligned(1), may_alias)); \
    Vector row[SPAN / BYTES]; \
    for (int v = 0; v < SPAN / BYTES; v++) row[v] = ((Vector *)state)[v]; \
    _Pragma("GCC unroll 4") for (Py_ssize_t i = 0; i < rows; i++, out += width) { \
        const Vector *mask = (const Vector *)(masks + SPAN * (Py_ssize_t)flips[i]); \
        for (int v = 0; v < SPAN / BYTES; v++) ((Vector *)out)[v] = row[v], row[v] ^= mask[v]; \
    } \
    for (int v = 0; v < SPAN / BYTES; v++) ((Vector *)state)[v] = row[v]; \
    return; }
#define XOR_ROWS_OF_ANY_SPAN(BYTES) switch (span) { \
    case 16: XOR_ROWS_OF_SPAN(16, 16) case 32: XOR_ROWS_OF_SPAN(BYTES, 32) \
    case 64: XOR_ROWS_OF_SPAN(BYTES, 64) case 96: XOR_ROWS_OF_SPAN(BYTES, 96) \
    case 128: XOR_ROWS_OF_SPAN(BYTES, 128) case 160: XOR_ROWS_OF_SPAN(BYTES, 160) \
    case 192: XOR_ROWS_OF_SPAN(BYTES, 192) case 224: XOR_ROWS_OF_SPAN(BYTES, 224) \
    case 256: XOR_ROWS_OF_SPAN(BYTES, 256) }

static inline void xor_rows_portable(XOR_ROWS_PARAMETERS) { XOR_ROWS_OF_ANY_SPAN(16) }

/* Lane by lane: a comparison of vectors gives all ones where it holds. */
#define BY_LANE(condition, yes, no) (((condition) & (yes)) | (~(condition) & (no)))

/* Insert a byte into a row of 16 with one store, since a load that spans several has to wait. */
static inline void insert_byte(uint8_t *out, const uint8_t *parent, int position, int value) {
    typedef int8_t Row __attribute__((vector_size(16), aligned(1), may_alias));
    const Row place = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}, none = {0};
    Row row = *(const Row *)parent, at = none + (int8_t)position, shifted = none;
#if defined(__SSE2__)
    shifted = (Row)_mm_slli_si128((__m128i)row, 1);
#elif defined(__aarch64__)
    shifted = (Row)vextq_s8(vdupq_n_s8(0), (int8x16_t)row, 15);
#else
    memcpy((uint8_t *)&shifted + 1, parent, 15);
#endif
    *(Row *)out = BY_LANE(place < at, row, BY_LANE(place == at, none + (int8_t)value, shifted));
}

/* Replace `old` by `key` among sorted keys of `size` bytes, 2 or 4, without a branch. A smaller key
 * stands before them, and at least 30 of the largest after. `rest` is the keys without `old`, and
 * `prior` is that shifted. */
#define REPLACE_KEY_PARAMETERS uint8_t *keys, Py_ssize_t length, Py_ssize_t size, int old, int key
#define REPLACE_KEY_OF_TYPE(BYTES, Key) { \
    typedef Key Keys __attribute__((vector_size(BYTES), aligned(1), may_alias)); \
    Keys left = *(Keys *)(keys - sizeof(Key)); \
    for (uint8_t *at = keys; at < keys + length * sizeof(Key); at += BYTES) { \
        Keys here = *(Keys *)at, right = *(Keys *)(at + sizeof(Key)); \
        Keys prior = BY_LANE(left < (Key)old, left, here), rest = BY_LANE(here < (Key)old, here, right); \
        left = *(Keys *)(at + BYTES - sizeof(Key)); \
        *(Keys *)at = BY_LANE(rest < (Key)key, rest, BY_LANE(prior < (Key)key, (Key)key, prior)); \
    } }
#define REPLACE_KEY(BYTES) \
    if (size == 2) REPLACE_KEY_OF_TYPE(BYTES, int16_t) else REPLACE_KEY_OF_TYPE(BYTES, int32_t)

static inline void replace_key_portable(REPLACE_KEY_PARAMETERS) { REPLACE_KEY(16) }

/* Write each key as two entries, its high half first. */
#define SPLIT_KEYS(Key, SIZE) { \
    typedef Key Keys __attribute__((vector_size(16), aligned(1), may_alias)); \
    for (Py_ssize_t i = 0; i < length * SIZE; i += 16) { \
        Keys both = *(const Keys *)(keys + i); \
        if (PY_LITTLE_ENDIAN) both = both << 4 * SIZE | both >> 4 * SIZE; \
        *(Keys *)(out + i) = both; \
    } }

static inline void split_keys(uint8_t *out, const uint8_t *keys, Py_ssize_t length, Py_ssize_t size) {
    if (size == 2) SPLIT_KEYS(uint16_t, 2) else SPLIT_KEYS(uint32_t, 4)
}

/* out[i] is parent[source[i]], or inserted[i] where source[i] has its top bit set. Elsewhere
 * inserted[i] is 0. The parent has 32 bytes, of which the first `length` are used. */
#define SHUFFLE_PARAMETERS \
    uint8_t *out, const uint8_t *parent, Py_ssize_t length, const uint8_t *source, \
    const uint8_t *inserted, Py_ssize_t size
static inline void shuffle_portable(SHUFFLE_PARAMETERS) {
#if defined(__aarch64__)
    uint8x16x2_t row = {{vld1q_u8(parent), vld1q_u8(parent + 16)}};
#pragma GCC unroll 4
    for (Py_ssize_t i = 0; i < size; i += 16)
        vst1q_u8(out + i, vqtbx2q_u8(vld1q_u8(inserted + i), row, vld1q_u8(source + i)));
#else
    for (Py_ssize_t i = 0; i < size; i++) out[i] = source[i] & 128 ? inserted[i] : parent[source[i]];
#endif
}

/* Write `rows` rows: `parent`, which has 32 bytes before it, with one more byte at a position that
 * moves by `step`. A row takes at most SPAN bytes. */
static const int8_t LANES[32] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
                                 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
#define SWEEP_PARAMETERS \
    uint8_t *out, Py_ssize_t width, const uint8_t *parent, int position, int step, int value, Py_ssize_t rows
#define SWEEP_OF_SPAN(BYTES, SPAN) { \
    typedef int8_t Vector __attribute__((vector_size(BYTES), aligned(1), may_alias)); \
    Vector left[SPAN / BYTES], right[SPAN / BYTES], place = *(const Vector *)LANES, none = {0}; \
    for (int v = 0; v < SPAN / BYTES; v++) \
        left[v] = ((const Vector *)parent)[v], right[v] = ((const Vector *)(parent - 1))[v]; \
    for (Vector at = none + (int8_t)position; rows--; out += width, at += (int8_t)step, position += step) { \
        for (int v = 0; v < SPAN / BYTES; v++) \
            ((Vector *)out)[v] = BY_LANE(place + (int8_t)(v * BYTES) < at, left[v], right[v]); \
        out[position] = value; \
    } \
    return; }
#define SWEEP_OF_ANY_SPAN(BYTES) switch ((width + 31) / 32) { \
    case 1: SWEEP_OF_SPAN(BYTES, 32) case 2: SWEEP_OF_SPAN(BYTES, 64) \
    case 3: SWEEP_OF_SPAN(BYTES, 96) case 4: SWEEP_OF_SPAN(BYTES, 128) }

static inline void sweep_portable(SWEEP_PARAMETERS) { SWEEP_OF_ANY_SPAN(16) }

typedef int8_t Bytes __attribute__((vector_size(16), aligned(1), may_alias));
typedef int16_t Shorts __attribute__((vector_size(16), aligned(1), may_alias));

/* Cython takes `Bytes` for an integer, so what is not arithmetic goes through these. */
static inline Bytes each_lane(int value) { return (Bytes){0} + (int8_t)value; }
static inline Bytes lanes_sum(Bytes a, Bytes b) {  /* modulo 256, which a signed sum is not */
    typedef uint8_t Unsigned __attribute__((vector_size(16)));
    return (Bytes)((Unsigned)a + (Unsigned)b);
}
static inline Bytes lanes_less(Bytes a, Bytes b) { return a < b; }
static inline Bytes lanes_equal(Bytes a, Bytes b) { return a == b; }
static inline Bytes by_lane(Bytes condition, Bytes yes, Bytes no) { return BY_LANE(condition, yes, no); }

/* A bit for each lane of a comparison. */
static inline uint64_t lane_bits(Bytes holds) {
#if defined(__SSE2__)
    return (unsigned)_mm_movemask_epi8((__m128i)holds);
#elif defined(__aarch64__)
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits = vandq_u8((uint8x16_t)holds, weights);
    return vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8;
#else
    uint64_t halves[2], low = 0x0101010101010101, gather = 0x0102040810204080;
    memcpy(halves, &holds, 16);
    return (halves[0] & low) * gather >> 56 | (halves[1] & low) * gather >> 56 << 8;
#endif
}

/* Which of the first `length` bytes, fewer than 64, are below `value`. */
static inline uint64_t smaller_bytes(const void *bytes, int length, int value) {
    Bytes none = {0}, bound = none + (int8_t)value;
    uint64_t bits = lane_bits(*(const Bytes *)bytes < bound);
    for (int k = 16; k < length; k += 16) bits |= lane_bits(((const Bytes *)bytes)[k / 16] < bound) << k;
    return bits & (((uint64_t)1 << length) - 1);
}

/* Which of 16 bytes are greater than the next. */
static inline unsigned byte_descents(const void *bytes) {
    return lane_bits(*(const Bytes *)bytes > *(const Bytes *)((const char *)bytes + 1));
}

/* The full notation of a signed permutation. */
static inline void mirror_bytes(uint8_t *out, const uint8_t *half, int length) {
    for (int k = 0; k < length; k++) out[length - 1 - k] = -half[k];
    memcpy(out + length, half, 32);
}

/* Move 32 entries one place on. */
static inline void move_on(int16_t *entries) {
    Shorts *from = (Shorts *)entries, *to = (Shorts *)(entries + 1), a = from[0], b = from[1], c = from[2], d = from[3];
    to[0] = a, to[1] = b, to[2] = c, to[3] = d;
}

/* The first 16 entries of the sum of the listed rows of a table. */
static inline void sum_rows(int16_t *out, const int16_t *table, Py_ssize_t stride, const int *rows, int count) {
    Shorts low = {0}, high = {0};
    for (int k = 0; k < count; k++) {
        const Shorts *row = (const Shorts *)(table + stride * rows[k]);
        low += row[0], high += row[1];
    }
    ((Shorts *)out)[0] = low, ((Shorts *)out)[1] = high;
}

/* 2^64 over the golden ratio. The top bits of a word times this make a good hash. */
#define FIBONACCI_HASH 0x9E3779B97F4A7C15ULL

static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }
/* Where the processor is not known to have an instruction for it, the built-in is a slow call. */
static inline int count_bits(uint64_t word) {
#if defined(__aarch64__)
    return __builtin_popcountll(word);
#else
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
#endif
}

#if defined(__x86_64__)
static inline __attribute__((target("avx2"))) void sweep_wide(SWEEP_PARAMETERS) { SWEEP_OF_ANY_SPAN(32) }

static inline int has_wide_instructions(void) { /* all that WIDE_FLAGS in setup.py allow */
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}

static inline __attribute__((target("avx2"))) void xor_rows_wide(XOR_ROWS_PARAMETERS) { XOR_ROWS_OF_ANY_SPAN(32) }

static inline __attribute__((target("avx2"))) void replace_key_wide(REPLACE_KEY_PARAMETERS) { REPLACE_KEY(32) }

/* A shuffle reaches 16 bytes, and gives 0 for an index with its top bit set. */
#define SHUFFLE_BY(LOOK_UP) \
    _Pragma("GCC unroll 4") for (Py_ssize_t i = 0; i < size; i += 32) { \
        __m256i at = _mm256_loadu_si256((const __m256i *)(source + i)); \
        __m256i added = _mm256_loadu_si256((const __m256i *)(inserted + i)); \
        _mm256_storeu_si256((__m256i *)(out + i), (LOOK_UP) | added); \
    }
static inline __attribute__((target("avx2"))) void shuffle_wide(SHUFFLE_PARAMETERS) {
    __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)parent));
    if (length <= 16) {
        SHUFFLE_BY(_mm256_shuffle_epi8(low, at))
        return;
    }
    __m256i change = low ^ _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(parent + 16)));
    SHUFFLE_BY(_mm256_shuffle_epi8(low, at) ^
               _mm256_shuffle_epi8(change, _mm256_subs_epi8(at, _mm256_set1_epi8(16))))
}
#else
static inline int has_wide_instructions(void) { return 0; }
#define xor_rows_wide xor_rows_portable
#define replace_key_wide replace_key_portable
#define sweep_wide sweep_portable
#define shuffle_wide shuffle_portable
#endif

/* A tuple that only we hold may be edited, as itertools does. From 3.14 it caches its hash. */
static inline int tuple_is_private(PyObject *tuple) {
#if PY_VERSION_HEX >= 0x030E0000 || defined(Py_GIL_DISABLED)
    return 0;
#else
    return Py_REFCNT(tuple) == 1;
#endif
}

static inline void tuple_put(PyObject *tuple, Py_ssize_t place, PyObject *item) {
    PyObject *old = PyTuple_GET_ITEM(tuple, place);
    if (old == item) return;
    Py_INCREF(item);
    PyTuple_SET_ITEM(tuple, place, item);
    Py_XDECREF(old);
}
