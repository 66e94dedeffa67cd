cimport cython
from graywalk.engine.cones.rules.cone cimport Word

cdef enum:  # the signs that something takes, as bits
    POSITIVE = 1
    NEGATIVE = 2

cdef struct Layer:
    int width, padded, first_word, words
    bint is_leaky, is_homogeneous
    double quantum
    double *weights
    double *magnitudes
    double *biases
    double *slopes
    double *forms
    double *sizes
    double *errors
    int *leaders
    signed char *copy_signs

cdef struct Wall:
    int name, sign
    double error, fineness

@cython.final
cdef class Forms:
    cdef int columns, count, wall_count, own_walls
    cdef Layer *layers
    cdef Wall *walls
    cdef double *normals
    cdef double *inputs
    cdef int *sources
    cdef list arrays
    cdef void *keep(self, object array) except NULL
    cdef void advance(self, int number, Word *negative) noexcept nogil
    cdef int signs_of_terms(self, int number, int unit, Word *positive, Word *negative, bint has_bias) noexcept nogil
    cdef void set_last_wall(self, int wall, int number, int unit) noexcept nogil
    cdef list named_walls(self)
    cdef object mask(self, Word *negative)

cdef inline Word units_in(Layer *layer, int word) noexcept nogil:
    cdef int left = layer.width - 64 * word
    return ~0ULL if left >= 64 else (1ULL << left) - 1

cdef inline double value_at(Layer *layer, int unit, double *point, int columns) noexcept nogil:
    cdef double value = 0
    cdef Py_ssize_t k
    for k in range(columns):
        value += layer.forms[k * layer.padded + unit] * point[k]
    return value
