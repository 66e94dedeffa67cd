from libc.stdlib cimport realloc

ctypedef unsigned long long Word

# A ray is its values on a cone's planes, each of the right sign. Before them stand a bound on their
# error, the address of a point on it if the rule keeps those, and the masks of the values that are
# positive and negative.
ctypedef double *Ray

cdef struct Buffer:
    void *data
    size_t size

cdef struct Signs:  # a bit for each of 64 of a cone's planes
    Word open  # it cuts the cone, and is not the split
    Word plus[2]  # it is somewhere positive on that side of the split
    Word minus[2]

cdef struct Side:
    Ray *rays
    Word *walls  # for each ray, bit k says that it lies on the split at depth k
    int count

cdef struct Bounds:
    double zero  # a true value below this is zero
    double clear  # and one above this is not
    double rounding  # the error of one operation, or 0 where a tolerance decides

cdef struct Cone:
    Side whole
    Side sides[2]  # once it `is_cut`; the `fresh` rays on the split are in both
    Side fresh
    bint is_cut
    bint is_degenerate  # a ray may have more walls than it needs
    int dimension  # how many coordinates the planes down to the split use
    int split
    int size  # its planes, some of which may no longer cut it
    int *planes
    double error  # the largest of any ray
    Buffer signs, rays, walls, fresh_values, own_planes, own_rays, own_values, fresh_points

cdef enum:
    BUFFERS = 8
    SPARE = 16  # entries past the end of a list, for loops of a fixed length

cdef inline double *error_of(Ray ray) noexcept nogil:
    return ray - 1

cdef inline double **point_of(Ray ray) noexcept nogil:
    return <double **>(ray - 2)

cdef inline Word *plus_of(Ray ray, Py_ssize_t word) noexcept nogil:
    return <Word *>ray - 3 - 2 * word

cdef inline Word *minus_of(Ray ray, Py_ssize_t word) noexcept nogil:
    return <Word *>ray - 4 - 2 * word

cdef inline Signs *signs_of(Cone *cone) noexcept nogil:
    return <Signs *>cone.signs.data

cdef inline int words_for(int bits) noexcept nogil:
    return (bits + 63) >> 6

cdef inline Py_ssize_t ray_length(int planes) noexcept nogil:
    return 2 + 2 * words_for(planes) + (planes + 3 & ~3)

cdef inline Ray ray_in(Buffer *buffer, Py_ssize_t number, int planes) noexcept nogil:
    return <Ray>buffer.data + number * ray_length(planes) + 2 + 2 * words_for(planes)

cdef inline int reserve(Buffer *buffer, size_t size) except -1 nogil:
    return grow(buffer, size + size // 2) if size > buffer.size else 0

cdef inline int grow(Buffer *buffer, size_t size) except -1 nogil:
    cdef void *data = realloc(buffer.data, size)
    if not data:
        with gil:
            raise MemoryError
    buffer.data, buffer.size = data, size
    return 0
