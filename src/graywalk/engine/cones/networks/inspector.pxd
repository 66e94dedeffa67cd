from graywalk.engine.cones.walk.walker cimport Rule

cdef class CellRule(Rule):
    cdef bint enters_leaves
    cdef int write_point(self, double *point) except -1 nogil
    cdef int mark_walls(self, unsigned char *planes) except -1 nogil
    cdef int write_volume(self, double *volume) except -1 nogil
