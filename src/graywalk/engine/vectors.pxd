from cpython.object cimport PyObject

ctypedef unsigned char byte

cdef extern from "vectors.h" nogil:
    void xor_rows_portable(byte *out, Py_ssize_t width, byte *state, byte *masks, Py_ssize_t span, int *flips, Py_ssize_t rows)
    void xor_rows_wide(byte *out, Py_ssize_t width, byte *state, byte *masks, Py_ssize_t span, int *flips, Py_ssize_t rows)
    void shuffle_portable(byte *out, byte *parent, Py_ssize_t length, byte *source, byte *inserted, Py_ssize_t size)
    void shuffle_wide(byte *out, byte *parent, Py_ssize_t length, byte *source, byte *inserted, Py_ssize_t size)
    void replace_key_portable(byte *keys, Py_ssize_t length, Py_ssize_t size, int old, int key)
    void replace_key_wide(byte *keys, Py_ssize_t length, Py_ssize_t size, int old, int key)
    void key_rows_wide(byte *out, byte *keys, int *changes, int each, int rows)
    void replace_rows(byte *out, Py_ssize_t width, byte *state, int *flips, Py_ssize_t rows, Py_ssize_t size)
    void swap_rows(byte *out, Py_ssize_t width, byte *state, int *flips, Py_ssize_t rows)
    void split_keys(byte *out, byte *keys, Py_ssize_t length, Py_ssize_t size)
    void insert_byte(byte *out, byte *parent, int position, int value)
    void sweep_portable(byte *out, Py_ssize_t width, byte *parent, int position, int step, int value, Py_ssize_t rows)
    void sweep_wide(byte *out, Py_ssize_t width, byte *parent, int position, int step, int value, Py_ssize_t rows)
    unsigned long long smaller_bytes(void *bytes, int length, int value)
    unsigned int byte_descents(void *bytes)
    void mirror_bytes(byte *out, byte *half, int length)
    void move_on(short *entries)
    void sum_rows(short *out, short *table, Py_ssize_t stride, int *rows, int count)
    const unsigned long long FIBONACCI_HASH
    int lowest_bit(unsigned long long word)
    int highest_bit(unsigned long long word)
    int count_bits(unsigned long long word)
    bint has_wide_instructions()
    void prefetch "__builtin_prefetch"(const void *address)

cdef extern from "vectors.h":
    bint tuple_is_private(PyObject *tuple)
    void tuple_put(PyObject *tuple, Py_ssize_t place, PyObject *item)
