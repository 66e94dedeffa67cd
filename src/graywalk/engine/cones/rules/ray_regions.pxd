from graywalk.engine.cones.rules.cone cimport Cone, Side, Word

cdef int place_fresh_rays(Cone *cone, int *pairs, int stride) except -1 nogil
cdef void centre(Side *region, int depth, int columns, bint is_affine, double extent, double *out) noexcept nogil
cdef bint point_beside(Side *cone, int depth, int split, int side, int columns, bint is_affine, double *out) noexcept nogil
cdef void touched_splits(Side *region, int depth, Word *out) noexcept nogil
cdef void facets(Side *region, int depth, int rank, Word *out) noexcept nogil
cdef bint has_endless_ray(Cone *cone, int depth, int side) noexcept nogil
