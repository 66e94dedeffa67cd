"""The base of the cursors that another kernel can drive without the GIL."""

import cython


@cython.cclass
class CompiledCursor:
    """It gives either rows or flips. One flip after the last object is harmless filler."""

    def next_rows(self, out: cython.p_uchar, count: cython.Py_ssize_t) -> cython.void:
        """Write `count` rows, which are not empty, and perhaps up to `SLACK` more bytes."""

    def next_flips(self, out: cython.p_int, count: cython.Py_ssize_t) -> cython.void:
        """Write `count` integers, which make a whole number of flips."""
