from graywalk.engine.cones.exact.rays cimport ExactRays
from graywalk.engine.cones.rules.cone cimport Bounds, Cone, Ray
from graywalk.engine.cones.walk.walker cimport Rule

cdef class SettlingRule(Rule):
    cdef object echelon
    cdef ExactRays exact
    cdef Cone *cones
    cdef Bounds bounds
    cdef int rank, stride, failures, passed_over
    cdef bint can_solve, is_skewed
    cdef double *normals
    cdef double *unit
    cdef double *points
    cdef double *spanning_points
    cdef double *axis_points
    cdef int *reach
    cdef int *basis
    cdef int *places
    cdef int *spanning
    cdef int settle(self, int depth) except -1 nogil
    cdef bint is_worth_solving(self) noexcept nogil
    cdef int list_walls(self, int depth, int fresh) noexcept nogil
    cdef bint solve(self, int depth, Ray ray, int walls) noexcept nogil
    cdef double value_at(self, double *point, int plane, int size) noexcept nogil
    cdef bint look_up(self, Cone *cone, Ray ray, int walls) noexcept nogil
    cdef int ask(self, Cone *cone, Ray ray, int walls) except -1
    cdef void place(self, Ray ray, double *values, double sign) noexcept nogil
    cdef void add_free_planes(self, Cone *cone) noexcept nogil
    cdef int confirm(self, int depth) except -1

cdef void finish(Ray ray, int size, double error) noexcept nogil
cdef void gather_signs(Cone *cone) noexcept nogil
