from libc.string cimport memcpy

cdef inline double as_float(long long whole) noexcept nogil:
    # Unlike a cast, this can be done to several at once without AVX-512. It adds 1.5 * 2^52, as
    # bits and then as a float. The floats around that are 1 apart, and so are their bits.
    cdef double shifted
    whole += 0x4338000000000000LL
    memcpy(&shifted, &whole, 8)
    return shifted - 6755399441055744.0

cdef inline void to_floats(
    long long *lanes, Py_ssize_t stride, Py_ssize_t step, double *units, Py_ssize_t components,
    Py_ssize_t parts, double *out, Py_ssize_t count
) noexcept nogil:
    # As `running.as_floats`. Lanes are `stride` apart and objects `step`. Each component has
    # `parts` lanes, which are two or more, and a unit for each.
    cdef Py_ssize_t c, i, k
    cdef long long *high
    cdef long long *low
    cdef double unit, next_unit
    for c in range(components):
        high = lanes + c * parts * stride
        low = high + stride
        unit, next_unit = units[c * parts], units[c * parts + 1]
        if components == 1 and step == 1:  # as below, but the compiler sees that it can use vectors
            for i in range(count):
                out[i] = as_float(high[i]) * unit + as_float(low[i]) * next_unit
        else:
            for i in range(count):
                out[i * components + c] = (
                    as_float(high[i * step]) * unit + as_float(low[i * step]) * next_unit
                )
        for k in range(2, parts):
            low = high + k * stride
            unit = units[c * parts + k]
            for i in range(count):
                out[i * components + c] += as_float(low[i * step]) * unit
