"""The base of the cursors whose flips another kernel can get without the GIL."""

import cython


@cython.cclass
class FlipWriter:
    def next_flips(self, out: cython.p_int, count: cython.Py_ssize_t) -> cython.void:
        """Write `count` integers, which make a whole number of flips."""
