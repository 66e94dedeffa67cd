/* Row-wide operations, in the vector types of GCC and Clang. Each may store up to 32 bytes past
 * the end of its output. A macro is a body that is compiled for several widths of vector. */
#include <Python.h>
#include <stdint.h>
#include <string.h>
#if defined(__SSE2__)
#include <immintrin.h>
#endif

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

/* out[i] is parent[source[i]], or inserted[i] where source[i] has its top bit set. */
static inline void shuffle_portable(uint8_t *out, const uint8_t *parent, const uint8_t *source,
                                    const uint8_t *inserted, Py_ssize_t size) {
    for (Py_ssize_t i = 0; i < size; i++) out[i] = source[i] & 128 ? inserted[i] : parent[source[i]];
}

#if defined(__x86_64__)
static inline int has_wide_vectors(void) { return __builtin_cpu_supports("avx2") != 0; }
static inline int has_bit_instructions(void) { return __builtin_cpu_supports("bmi2") != 0; }

static inline __attribute__((target("avx2"))) void xor_rows_wide(XOR_ROWS_PARAMETERS) { XOR_ROWS_OF_ANY_SPAN(32) }

static inline __attribute__((target("avx2"))) void replace_key_wide(REPLACE_KEY_PARAMETERS) { REPLACE_KEY(32) }

static inline __attribute__((target("avx2"))) void
shuffle_wide(uint8_t *out, const uint8_t *parent, const uint8_t *source, const uint8_t *inserted,
             Py_ssize_t size) {
    __m256i twice = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)parent));
#pragma GCC unroll 4
    for (Py_ssize_t i = 0; i < size; i += 32) {
        __m256i kept = _mm256_shuffle_epi8(twice, _mm256_loadu_si256((const __m256i *)(source + i)));
        __m256i added = _mm256_loadu_si256((const __m256i *)(inserted + i));
        _mm256_storeu_si256((__m256i *)(out + i), _mm256_or_si256(kept, added));
    }
}
#else
static inline int has_wide_vectors(void) { return 0; }
#define has_bit_instructions has_wide_vectors
#define xor_rows_wide xor_rows_portable
#define replace_key_wide replace_key_portable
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
