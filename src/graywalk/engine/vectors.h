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
 * inserted[i] is 0. The parent has 32 bytes, of which the first `length` are used. If
 * that is at most 16 and no top bit is set, the wide form may be given NULL as `inserted`. */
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

/* Write `rows` rows of up to 64 bytes, each changed from the last by a pair of `flips`. `state` has
 * the first, and gets the one after the last. In between, the row stays in registers. */
#define PAIR_PARAMETERS uint8_t *out, Py_ssize_t width, uint8_t *state, const int *flips, Py_ssize_t rows
#define CHANGE_ROWS_OF_SPAN(Vector, COUNT, PREPARE, CHANGE) { \
    Vector row[COUNT]; \
    memcpy(row, state, sizeof row); \
    for (; rows--; out += width, flips += 2) { \
        PREPARE; \
        for (int v = 0; v < COUNT; v++) ((Vector *)out)[v] = row[v], row[v] ^= (CHANGE); \
    } \
    memcpy(state, row, sizeof row); }
#define CHANGE_ROWS(Vector, PREPARE, CHANGE) { \
    if (width <= 16) CHANGE_ROWS_OF_SPAN(Vector, 1, PREPARE, CHANGE) \
    else if (width <= 32) CHANGE_ROWS_OF_SPAN(Vector, 2, PREPARE, CHANGE) \
    else CHANGE_ROWS_OF_SPAN(Vector, 4, PREPARE, CHANGE) }
#define REPLACE_ROWS(Vector, Entry) CHANGE_ROWS(Vector, \
    Vector old = (Vector){0} + (Entry)flips[0]; Vector change = (Vector){0} + (Entry)(flips[0] ^ flips[1]), \
    (row[v] == old) & change)

/* The first value of a pair is replaced by the second. An entry has `size` bytes, 1 or 2. */
static inline void replace_rows(PAIR_PARAMETERS, Py_ssize_t size) {
    if (size == 1) REPLACE_ROWS(Bytes, int8_t) else REPLACE_ROWS(Shorts, int16_t)
}

/* The bytes at the two places are swapped. `state` follows byte by byte, to tell what they are. */
static const int8_t ONE_LANE[128] = {[64] = -1};
static inline void swap_rows(PAIR_PARAMETERS) {
    CHANGE_ROWS(Bytes,
        int i = flips[0]; int j = flips[1]; uint8_t x = state[i]; uint8_t y = state[j];
        state[i] = y; state[j] = x; Bytes change = (Bytes){0} + (int8_t)(x ^ y),
        (((const Bytes *)(ONE_LANE + 64 - i))[v] | ((const Bytes *)(ONE_LANE + 64 - j))[v]) & change)
}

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

/* `replace_key` on up to 32 keys of two bytes, in two registers. Keys are positive, and those past the
 * end are the largest. A load that straddled the last store would have to wait for it. */
#define WIDE static inline __attribute__((target("avx2"), always_inline))
WIDE __m256i from_the_left(__m256i before, __m256i keys) {
    return _mm256_alignr_epi8(keys, _mm256_permute2x128_si256(before, keys, 0x21), 14);
}
WIDE __m256i from_the_right(__m256i keys, __m256i after) {
    return _mm256_alignr_epi8(_mm256_permute2x128_si256(keys, after, 0x21), keys, 2);
}
WIDE __m256i replaced(__m256i before, __m256i here, __m256i after, __m256i old, __m256i key) {
    __m256i left = from_the_left(before, here), right = from_the_right(here, after);
    __m256i prior = _mm256_blendv_epi8(here, left, _mm256_cmpgt_epi16(old, left));
    __m256i rest = _mm256_blendv_epi8(right, here, _mm256_cmpgt_epi16(old, here));
    return _mm256_max_epi16(prior, _mm256_min_epi16(rest, key));
}
WIDE void replace_in_two(__m256i *low, __m256i *high, int old_key, int new_key) {
    __m256i old = _mm256_set1_epi16(old_key), key = _mm256_set1_epi16(new_key), first = *low;
    *low = replaced(_mm256_setzero_si256(), first, *high, old, key);
    *high = replaced(first, *high, _mm256_set1_epi16(INT16_MAX), old, key);
}

static inline __attribute__((target("avx2"))) void replace_key_wide(REPLACE_KEY_PARAMETERS) {
    if (size != 2 || length > 32) { REPLACE_KEY(32) return; }
    __m256i *at = (__m256i *)keys, low = _mm256_loadu_si256(at), high = _mm256_loadu_si256(at + 1);
    replace_in_two(&low, &high, old, key);
    _mm256_storeu_si256(at, low), _mm256_storeu_si256(at + 1, high);
}

/* Write `rows` rows of 64 bytes, as `split_keys` does. The first has these keys, and each later one
 * differs by the next `each` pairs of `changes`: an old key and a new one. */
static inline __attribute__((target("avx2"))) void key_rows_wide(
        uint8_t *out, const uint8_t *keys, const int *changes, int each, int rows) {
    __m256i low = _mm256_loadu_si256((const __m256i *)keys), high = _mm256_loadu_si256((const __m256i *)keys + 1);
    for (;; out += 64) {
        _mm256_storeu_si256((__m256i *)out, _mm256_slli_epi16(low, 8) | _mm256_srli_epi16(low, 8));
        _mm256_storeu_si256((__m256i *)out + 1, _mm256_slli_epi16(high, 8) | _mm256_srli_epi16(high, 8));
        if (!--rows) return;
        for (int k = 0; k < each; k++, changes += 2) replace_in_two(&low, &high, changes[0], changes[1]);
    }
}

/* A shuffle reaches 16 bytes, and gives 0 for an index with its top bit set. */
#define SHUFFLE_BY(LOOK_UP) \
    _Pragma("GCC unroll 4") for (Py_ssize_t i = 0; i < size; i += 32) { \
        __m256i at = _mm256_loadu_si256((const __m256i *)(source + i)); \
        __m256i added = _mm256_loadu_si256((const __m256i *)(inserted + i)); \
        _mm256_storeu_si256((__m256i *)(out + i), (LOOK_UP) | added); \
    }
static inline __attribute__((target("avx2"))) void shuffle_wide(SHUFFLE_PARAMETERS) {
    __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)parent));
    if (!inserted) {
        /* After the first, each store is aligned: one that spans two cache lines costs double. */
        _mm256_storeu_si256((__m256i *)out, _mm256_shuffle_epi8(low, _mm256_loadu_si256((const __m256i *)source)));
        _Pragma("GCC unroll 4") for (Py_ssize_t i = 32 - (uintptr_t)out % 32; i < size; i += 32)
            _mm256_storeu_si256((__m256i *)(out + i), _mm256_shuffle_epi8(low, _mm256_loadu_si256((const __m256i *)(source + i))));
        return;
    }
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
#define key_rows_wide(out, keys, changes, each, rows) /* it is never called */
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
