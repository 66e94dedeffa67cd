cimport cython
from graywalk.engine.cones.networks.ray_store cimport RayStore

@cython.final
cdef class Faces:
    cdef RayStore store
    cdef int dimension, words
    cdef int[::1] members
    cdef double[:, ::1] corners, edges
    cdef unsigned long long[:, ::1] tight, common
    cdef int[::1] pivots
    cdef int load(self, int *rays, int size) except -1 nogil
    cdef int write_point(self, int *rays, int size, double *point) except -1 nogil
    cdef int mark_walls(self, int *rays, int size, unsigned char *planes) except -1 nogil
    cdef int write_volume(self, int *rays, int size, double *volume) except -1 nogil
    cdef int part_on(self, int wall, int *face, int size, int level) noexcept nogil
    cdef double pulled(self, int *face, int size, int level) noexcept nogil
    cdef double add_edge(self, int corner, int level) noexcept nogil
