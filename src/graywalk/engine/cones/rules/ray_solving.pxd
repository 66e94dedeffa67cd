cdef double solve_ray(double *unit, int rank, int dimension, int *walls, int count, double *scratch, double wall_error) noexcept nogil
