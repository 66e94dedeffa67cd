# cython: infer_types=True
"""Make inputs, find their values and fold those, in one loop that does not need the GIL.

This is loop fusion by strip mining. A *strip* is so few objects that it stays in the cache.
The loop itself may belong to other compiled code, which calls back for each next strip.
"""

import math
from typing import Any

import cython
import numpy as np

from graywalk.engine import SLACK

CACHE_LINE = 64  # bytes


def aligned(shape: tuple[int, ...], dtype: Any) -> Any:
    """An empty array that starts a cache line, so that no vector straddles two. It has slack."""
    memory = np.empty(math.prod(shape) * np.dtype(dtype).itemsize + CACHE_LINE + SLACK, np.uint8)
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
class _Input:
    """A producer, and the strip that it fills."""

    producer: Producer
    strip: Any
    start: cython.p_void

    def __init__(self, producer: Producer, shape: tuple[int, ...], dtype: Any) -> None:
        self.producer, self.strip = producer, aligned(shape, dtype)
        self.start = _start_of(self.strip)

    def take(self, count: cython.Py_ssize_t, held: cython.Py_ssize_t) -> Any:
        """So many inputs. They start with those that the strip still holds."""
        found = aligned((count, *self.strip.shape[1:]), self.strip.dtype)
        out = cython.cast(cython.p_char, _start_of(found))
        size: cython.Py_ssize_t = self.strip[:1].nbytes
        length: cython.Py_ssize_t = len(self.strip)
        filled: cython.Py_ssize_t = min(count, held)
        if filled:
            found[:filled] = self.strip[:filled]
            self.strip[: held - filled] = self.strip[filled:held]
        with cython.nogil:
            while filled < count:
                more = min(length, count - filled)
                if not self.producer.write(out + filled * size, more):
                    break
                filled += more
        self.raise_any_error()
        return found

    def raise_any_error(self) -> None:
        if self.producer.error is not None:
            raise self.producer.error


@cython.final
@cython.cclass
class Pipeline:
    """An object has one input or two. Each is given as its producer, its shape and its type.

    The first `done` objects have been taken or folded, and the `strips` have the inputs of `_held`
    more. The caller must ask for no more objects than the producers have.
    """

    length = cython.declare(cython.Py_ssize_t, visibility="readonly")
    done = cython.declare(cython.longlong, visibility="readonly")
    _inputs: list[Any]
    _first: _Input
    _second: _Input
    _held: cython.Py_ssize_t
    _fold: Fold
    _values: cython.p_void
    _end: cython.longlong

    def __init__(self, length: int, *inputs: tuple[Producer, tuple[int, ...], Any]) -> None:
        """A strip has this `length`."""
        if not (0 < length < 1 << 16 and len(inputs) in (1, 2)):
            raise ValueError("there must be one or two strips, short but not empty")
        self.length = length
        self._inputs = [_Input(own, (length, *shape), dtype) for own, shape, dtype in inputs]
        self._first = self._inputs[0]
        if len(inputs) == 2:
            self._second = self._inputs[1]

    @property
    def strips(self) -> list[Any]:
        return [cython.cast(_Input, own).strip for own in self._inputs]

    @property
    def has_declined(self) -> bool:
        """Whether a strip waits to be taken."""
        return self._held > 0

    def take(self, count: cython.Py_ssize_t) -> list[Any]:
        """The inputs of the next objects, as new arrays."""
        found = [own.take(count, self._held) for own in self._inputs]
        self.done, self._held = self.done + count, max(0, self._held - count)
        return found

    def fold(self, fold: Fold, values: Any, most: cython.longlong, loop: Any) -> None:
        """Go on for `most` objects, or until the fold declines a strip, or the loop ends early.

        `loop(callback, state)` gets two addresses. Until the C function `callback(state)` gives 0,
        it must put the values of that many objects of the strips into `values`. If it is None, the
        inputs are their own values.
        """
        if len(values) != self.length or self._held:
            raise ValueError("there must be a value for each object, and no strip left over")
        self._fold, self._values, self._end = fold, _start_of(values), self.done + most
        state = cython.cast(cython.p_void, self)
        if loop is None:
            with cython.nogil:
                while _next_strip(state):
                    pass
        else:
            callback = cython.cast(cython.p_void, _next_strip)
            loop(cython.cast(cython.size_t, callback), cython.cast(cython.size_t, state))
        for own in self._inputs:
            own.raise_any_error()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def next_strip(self) -> cython.Py_ssize_t:
        if self._held and not self._fold.add(self._values, self._held):
            return 0
        self.done, self._held = self.done + self._held, 0
        count: cython.Py_ssize_t = min(self.length, self._end - self.done)
        if not (count and self._first.producer.write(self._first.start, count)):
            return 0
        if self._second is None or self._second.producer.write(self._second.start, count):
            self._held = count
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
