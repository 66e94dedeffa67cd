# cython: infer_types=True
"""Make inputs, find their values and fold those, in one loop that does not need the GIL.

This is loop fusion by strip mining. A *strip* is so few objects that it stays in the cache.
The loop itself may belong to other compiled code, which calls back for each next strip.
"""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.fusion.pipeline import raise_what_is_set, rows_or_error
from cython.cimports.graywalk.engine.walker import Walker

from graywalk.engine import SLACK

CACHE_LINE = 64  # bytes


def aligned(shape: tuple[int, ...], dtype: Any) -> Any:
    """An empty array that starts a cache line, so that no vector straddles two. It has slack."""
    memory = np.empty(math.prod(shape) * np.dtype(dtype).itemsize + CACHE_LINE + SLACK, np.uint8)
    return np.ndarray(shape, dtype, memory, -memory.__array_interface__["data"][0] % CACHE_LINE)


@cython.cclass
class Fold:
    def add(self, values: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        """Take in the values of a strip. Or decline them all, and stay unchanged."""
        return False


@cython.final
@cython.cclass
class _Input:
    """A walker, and the strip that it fills."""

    walker: Walker
    strip: Any
    start: cython.p_uchar

    def __init__(self, walker: Walker, length: int, row: Any) -> None:
        if row.itemsize != walker.row_bytes:
            raise ValueError("the walker's rows are of another size")
        self.walker, self.strip = walker, aligned((length, *row.shape), row.base)
        self.start = _start_of(self.strip)

    def room(self, count: int, held: int) -> Any:
        """A new array for so many inputs. It starts with those that the strip still holds."""
        found, moved = aligned((count, *self.strip.shape[1:]), self.strip.dtype), min(count, held)
        if moved:
            found[:moved] = self.strip[:moved]
            self.strip[: held - moved] = self.strip[moved:held]
        return found


@cython.final
@cython.cclass
class Pipeline:
    """An object has one input or two. Each is given as a walker, and the type of one whole row.

    There are `size` objects, or fewer if the first walker ends sooner. If the second gives `flips`,
    it is asked for none after the last object. The first `done` objects have been taken or folded,
    and the `strips` have the inputs of `_held` more. No exception can pass through another's loop,
    so a walker's is kept as `_error` until that has ended.
    """

    length = cython.declare(cython.Py_ssize_t, visibility="readonly")
    done = cython.declare(cython.longlong, visibility="readonly")
    size = cython.declare(cython.longlong, visibility="readonly")
    _inputs: list[Any]
    _first: _Input
    _second: _Input
    _has_flips: cython.bint
    _held: cython.Py_ssize_t
    _fold: Fold
    _values: cython.p_void
    _end: cython.longlong
    _error: Any

    def __init__(self, length: int, size: int, *inputs: tuple[Any, Any], flips: bool = False):
        """A strip has this `length`."""
        if not (0 < length < 1 << 16 and len(inputs) in (1, 2)):
            raise ValueError("there must be one or two strips, short but not empty")
        self.length, self.size, self._has_flips = length, size, flips
        self._inputs = [_Input(walker, length, row) for walker, row in inputs]
        self._first = self._inputs[0]
        if len(inputs) == 2:
            self._second = self._inputs[1]

    @property
    def strips(self) -> list[Any]:
        return [cython.cast(_Input, own).strip for own in self._inputs]

    @property
    def is_ahead(self) -> bool:
        """Whether the walkers stand past what is `done`, as when a fold has declined a strip."""
        return self._held > 0 or self._error is not None

    def take(self, count: cython.Py_ssize_t) -> list[Any]:
        """The inputs of up to so many of the next objects, as new arrays. At the end, of none."""
        count = min(count, self.size - self.done)
        found = [own.room(count, self._held) for own in self._inputs]
        first, second = _start_of(found[0]), _start_of(found[len(found) - 1])
        filled: cython.Py_ssize_t = min(count, self._held)
        step: cython.Py_ssize_t = 0 if self._second is None else self._second.walker.row_bytes
        self._held -= filled
        with cython.nogil:
            while filled < count:
                asked: cython.Py_ssize_t = min(self.length, count - filled)
                into = first + filled * self._first.walker.row_bytes
                written = self.read(into, second + filled * step, self.done + filled, asked)
                filled += written
                if written < asked:
                    break
        self.done += filled
        self._raise_any_error(filled > 0)
        return [array[:filled] for array in found]

    def _raise_any_error(self, may_wait: bool) -> None:
        """A fault of the listing waits until the objects before it are taken. Ctrl-C does not."""
        if self._error is not None and not (may_wait and isinstance(self._error, Exception)):
            raise self._error

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read(
        self,
        first: cython.p_uchar,
        second: cython.p_uchar,
        index: cython.longlong,
        count: cython.longlong,
    ) -> cython.Py_ssize_t:
        """Write the inputs of up to a strip of objects. Give their number, or 0 on an error."""
        if self._error is not None:
            return 0
        count = rows_or_error(self._first.walker, first, count)
        if count > 0 and self._second is not None:
            wanted: cython.longlong = count - (self._has_flips and index + count == self.size)
            if wanted and rows_or_error(self._second.walker, second, wanted) < 0:
                count = -1
        if count < 0:
            self._keep_the_error()
        return max(0, count)

    @cython.cfunc
    @cython.with_gil
    @cython.exceptval(check=False)
    def _keep_the_error(self) -> cython.void:
        try:
            raise_what_is_set()
        except BaseException as error:  # also Ctrl-C
            self._error = error

    def fold(self, fold: Fold, values: Any, most: cython.longlong, loop: Any) -> None:
        """Go on for `most` objects, or until the fold declines a strip, or anything ends early.

        `loop(callback, state)` gets two addresses. Until the C function `callback(state)` gives 0,
        it must put the values of that many objects of the strips into `values`. If it is None, the
        inputs are their own values.
        """
        if len(values) != self.length or self._held:
            raise ValueError("there must be a value for each object, and no strip left over")
        self._fold, self._values = fold, _start_of(values)
        self._end = self.done + min(most, self.size - self.done)
        state = cython.cast(cython.p_void, self)
        if loop is None:
            with cython.nogil:
                while _next_strip(state):
                    pass
        else:
            callback = cython.cast(cython.p_void, _next_strip)
            loop(cython.cast(cython.size_t, callback), cython.cast(cython.size_t, state))
        self._raise_any_error(True)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_strip(self) -> cython.Py_ssize_t:
        if self._held and not self._fold.add(self._values, self._held):
            return 0
        self.done, self._held = self.done + self._held, 0
        count: cython.Py_ssize_t = min(self.length, self._end - self.done)
        if count:
            second = self._first.start if self._second is None else self._second.start
            self._held = self.read(self._first.start, second, self.done, count)
        return self._held


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _next_strip(state: cython.p_void) -> cython.Py_ssize_t:
    return cython.cast(Pipeline, state).next_strip()


@cython.cfunc
def _start_of(array: Any) -> cython.p_uchar:
    if not array.flags.c_contiguous:
        raise ValueError("the array must be contiguous")
    address: cython.size_t = array.__array_interface__["data"][0]
    return cython.cast(cython.p_uchar, address)
