"""A listing's own rows and flips, as inputs of a `Pipeline`."""

import cython
from cython.cimports.graywalk.engine.cursors import CompiledCursor
from cython.cimports.graywalk.engine.fusion.pipeline import Producer


@cython.final
@cython.cclass
class RowProducer(Producer):
    cursor: CompiledCursor

    def __init__(self, cursor: CompiledCursor) -> None:
        self.cursor = cursor

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write(self, out: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        self.cursor.next_rows(cython.cast(cython.p_uchar, out), count)
        return True


@cython.final
@cython.cclass
class FlipProducer(Producer):
    """The flip after each object, which has `width` integers."""

    cursor: CompiledCursor
    width: cython.Py_ssize_t

    def __init__(self, cursor: CompiledCursor, width: int) -> None:
        self.cursor, self.width = cursor, width

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write(self, out: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        self.cursor.next_flips(cython.cast(cython.p_int, out), count * self.width)
        return True
