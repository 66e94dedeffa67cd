# cython: infer_types=True
"""A quick guess at the integers in a text. It checks nothing, so its caller must."""

import cython

ZERO = cython.declare(cython.int, 48)  # in ASCII
DASH = cython.declare(cython.int, 45)


def scan(text: cython.const[cython.uchar][::1], out: cython.short[::1]) -> int:  # type: ignore[valid-type]
    """Return how many there are, or one more than fit. A dash after a digit is no sign."""
    count: cython.Py_ssize_t = 0
    value: cython.uint = 0
    sign: cython.int = 1
    inside: cython.bint = False
    with cython.nogil:
        for k in range(text.shape[0]):
            digit: cython.uint = text[k] - ZERO
            if count == out.shape[0]:
                break
            is_digit: cython.bint = digit < 10
            out[count] = sign * value
            count += inside and not is_digit
            value = 10 * value + digit if is_digit else 0
            sign = sign if is_digit else -1 if text[k] == DASH and not inside else 1
            inside = is_digit
    return count
