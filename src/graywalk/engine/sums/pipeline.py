# cython: infer_types=True
"""Make inputs, find their values and fold those, in one loop that does not need the GIL.

This is loop fusion by strip mining. A *strip* is so few objects that it stays in the first cache.
The loop itself may belong to other compiled code, which calls back for each next strip.
"""

import math
from typing import Any

import cython
import numpy as np

CACHE_LINE = 64  # bytes


def aligned(shape: tuple[int, ...], dtype: Any) -> Any:
    """An empty array that starts a cache line, so that no vector straddles two."""
    memory = np.empty(math.prod(shape) * np.dtype(dtype).itemsize + CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, memory, -memory.__array_interface__["data"][0] % CACHE_LINE)


@cython.cclass
class Producer:
    """No exception can pass through another's loop, so a producer that fails keeps its `error`."""

    def __init__(self) -> None:
        self.error: BaseException | None = None

    def write(self, out: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        """The inputs of the next objects, which are at most a strip. False if that fails."""
        return False


@cython.cclass
class Fold:
    def add(self, values: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
        """Take in the values of a strip. Or decline them all, and stay unchanged."""
        return False


@cython.final
@cython.cclass
class Pipeline:
    """The first `done` objects have been taken or folded. `strip` has the inputs of `_held` more.

    The caller must ask for no more objects than the producer has.
    """

    strip = cython.declare(object, visibility="readonly")
    done = cython.declare(cython.longlong, visibility="readonly")
    _producer: Producer
    _inputs: cython.p_void
    _length: cython.Py_ssize_t
    _held: cython.Py_ssize_t
    _fold: Fold
    _values: cython.p_void
    _end: cython.longlong

    def __init__(self, producer: Producer, strip: Any) -> None:
        if not 0 < len(strip) < 1 << 16:
            raise ValueError("a strip must be short, but not empty")
        self._producer, self.strip = producer, strip
        self._inputs, self._length = _start_of(strip), len(strip)

    def take(self, count: cython.Py_ssize_t) -> Any:
        """The inputs of the next objects, as a new array."""
        found = np.empty((count, *self.strip.shape[1:]), self.strip.dtype)
        out = cython.cast(cython.p_char, _start_of(found))
        size: cython.Py_ssize_t = self.strip[:1].nbytes
        filled: cython.Py_ssize_t = min(count, self._held)
        if filled:
            found[:filled] = self.strip[:filled]
            self.strip[: self._held - filled] = self.strip[filled : self._held]
            self._held -= filled
        with cython.nogil:
            while filled < count:
                more = min(self._length, count - filled)
                if not self._producer.write(out + filled * size, more):
                    break
                filled += more
        self._raise_any_error()
        self.done += count
        return found

    def fold(self, fold: Fold, values: Any, most: cython.longlong, loop: Any) -> None:
        """Go on for `most` objects, or until the fold declines a strip, or the loop ends early.

        `loop(callback, state)` gets two addresses. Until the C function `callback(state)` gives 0,
        it must put the values of that many inputs of `strip` into `values`. If it is None, the
        inputs are their own values.
        """
        if len(values) != self._length or self._held:
            raise ValueError("there must be a value for each input, and no strip left over")
        self._fold, self._values, self._end = fold, _start_of(values), self.done + most
        state = cython.cast(cython.p_void, self)
        if loop is None:
            with cython.nogil:
                while _next_strip(state):
                    pass
        else:
            callback = cython.cast(cython.p_void, _next_strip)
            loop(cython.cast(cython.size_t, callback), cython.cast(cython.size_t, state))
        self._raise_any_error()

    def _raise_any_error(self) -> None:
        if self._producer.error is not None:
            raise self._producer.error

    @property
    def has_declined(self) -> bool:
        """Whether a strip waits to be taken."""
        return self._held > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_strip(self) -> cython.Py_ssize_t:
        if self._held and not self._fold.add(self._values, self._held):
            return 0
        self.done += self._held
        self._held = min(self._length, self._end - self.done)
        if self._held and not self._producer.write(self._inputs, self._held):
            self._held = 0
        return self._held


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _next_strip(state: cython.p_void) -> cython.Py_ssize_t:
    return cython.cast(Pipeline, state).next_strip()


@cython.cfunc
def _start_of(array: Any) -> cython.p_void:
    if not array.flags.c_contiguous:
        raise ValueError("the array must be contiguous")
    address: cython.size_t = array.__array_interface__["data"][0]
    return cython.cast(cython.p_void, address)
