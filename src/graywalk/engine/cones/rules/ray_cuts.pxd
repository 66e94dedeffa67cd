from graywalk.engine.cones.rules.cone cimport Bounds, Buffer, Cone

cdef int cut(Cone *cone, int depth, Bounds *bounds, Buffer *scratch) except -1 nogil
cdef bint signs_by_ratios(Cone *cone, int others, Bounds *bounds) noexcept nogil
