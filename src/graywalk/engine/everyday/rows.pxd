from libc.string cimport memcpy

cdef inline void copy_words(unsigned char *out, unsigned long long *words, Py_ssize_t count) noexcept nogil:
    # One word at a time. A wider load would have to wait until a narrower store has retired.
    cdef volatile unsigned long long *source = words
    cdef unsigned long long word
    cdef Py_ssize_t k
    for k in range(count):
        word = source[k]
        memcpy(out + 8 * k, &word, 8)
