# cython: infer_types=True
"""Order ideals by the method of Pruesse and Ruskey, "Gray codes from antimatroids".

It walks a cycle that meets each ideal twice. A *step* toggles one element, or stays. Every second
ideal on the cycle is listed, so a flip is two steps.

Let x be minimal in the set P, and let R(P, x) be the steps from {x} through all ideals of P that
are not empty, and then to the empty one. If y is the first element of P that is not above x, then

    R(P, x) = stay, R(P - x, y) backwards, toggle x, R(P without x and all above it, y).

If there is none and z is the first element after x, then

    R(P, x) = toggle z, R(P - x, z), toggle x.

For P = {x} it is: stay, toggle x. Each element comes after all that are below it.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.everyday.buffered import BufferedFlips
from cython.cimports.graywalk.engine.vectors import lowest_bit

STAY = cython.declare(cython.int, -1)
NO_STEP = cython.declare(cython.int, -2)
NO_CALL = cython.declare(cython.int, -1)


def _as_words(masks: Sequence[int], words: int) -> Any:
    octets = b"".join([mask.to_bytes(8 * words, "little") for mask in masks])
    return np.frombuffer(octets, "<u8").astype(np.ulonglong).reshape(len(masks), words)


@cython.final
@cython.cclass
class IdealWalker(BufferedFlips):
    """The stack has `depth` tasks. Each is a step, a call of R, or one and then the other.

    `tasks[d]` has the step or `NO_STEP`, the element x or `NO_CALL`, and whether the call goes
    backwards. `sets[d]` is its P. A step is the place of an element in a row, or `STAY`.
    `places[x]` is that place, and `not_above[x]` has the elements other than x that are not above
    it. `half` is a step that waits for the second of its flip, if `has_half`.
    """

    places: cython.int[::1]
    not_above: cython.ulonglong[:, ::1]
    tasks: cython.int[:, ::1]
    sets: cython.ulonglong[:, ::1]
    depth: cython.int
    half: cython.int
    has_half: cython.bint

    def __init__(self, places: Sequence[int], not_above: Any, tasks: Sequence[Any]) -> None:
        """`not_above` is from `table`. A task is its step, P, x and whether it goes backwards."""
        BufferedFlips.__init__(self)
        self.places, self.not_above = np.array(places, np.intc), not_above
        # Each call has a smaller set than its caller, and leaves at most two tasks.
        room, words = len(tasks) + 2 * len(places) + 1, not_above.shape[1]
        self.tasks = own = np.zeros((room, 3), np.intc)
        self.sets = sets = np.empty((room, words), np.ulonglong)
        self.depth, self.has_half = len(tasks), False
        if tasks:
            own[: self.depth] = [(step, x, backwards) for step, _, x, backwards in tasks]
            sets[: self.depth] = _as_words([task[1] for task in tasks], words)

    @staticmethod
    def table(masks: Sequence[int]) -> Any:
        """A row of words for each element's bit mask."""
        return _as_words(masks, (len(masks) + 63) // 64)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def make_flips(self, enough: cython.Py_ssize_t) -> cython.int:
        out: cython.p_int = self.flips + 2 * self.made
        wanted: cython.Py_ssize_t = 2 * (enough - self.made)
        out[0] = self.half
        if self.sets.shape[1] == 1:  # the compiler then drops the loops over words
            count = self.make_steps(out, self.has_half, wanted, 1)
        else:
            count = self.make_steps(out, self.has_half, wanted, self.sets.shape[1])
        self.half, self.has_half = out[count - count % 2], count % 2
        i: cython.Py_ssize_t
        for i in range(count // 2):  # a stay goes second
            one, other = out[2 * i], out[2 * i + 1]
            out[2 * i], out[2 * i + 1] = max(one, other), min(one, other)
        self.made += count // 2
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def make_steps(
        self,
        out: cython.p_int,
        count: cython.Py_ssize_t,
        wanted: cython.Py_ssize_t,
        words: cython.Py_ssize_t,
    ) -> cython.Py_ssize_t:
        """`out` has `count` steps. Add more, until there are those `wanted` or a few more."""
        places: cython.p_int = cython.address(self.places[0])
        not_above: cython.p_ulonglong = cython.address(self.not_above[0, 0])
        bottom: cython.p_int = cython.address(self.tasks[0, 0])
        task: cython.p_int = bottom + 3 * self.depth
        own: cython.p_ulonglong = cython.address(self.sets[self.depth, 0])
        k: cython.Py_ssize_t
        while count < wanted and task > bottom:
            task, own = task - 3, own - words
            out[count], count = task[0], count + (task[0] != NO_STEP)
            x: cython.int = task[1]
            backwards: cython.bint = task[2]
            while x != NO_CALL:  # each turn leaves one task, and goes on with the first call
                own[x >> 6] ^= cython.cast(cython.ulonglong, 1) << (x & 63)
                beside: cython.p_ulonglong = not_above + x * words
                y: cython.int = _first(own, beside, words)
                if y != NO_CALL:
                    if backwards:
                        _set_task(task, STAY, NO_CALL, False)
                        for k in range(words):
                            own[words + k], own[2 * words + k] = own[k], own[k] & beside[k]
                        task, own = task + 3, own + words
                    else:
                        for k in range(words):
                            own[words + k], own[k] = own[k], own[k] & beside[k]
                    _set_task(task, places[x], y, False)
                    task, own = task + 3, own + words
                    if not backwards:
                        out[count], count = STAY, count + 1
                    x, backwards = y, True
                    continue
                y = _first(own, own, words)
                other: cython.int = STAY if y == NO_CALL else places[y]
                if y == NO_CALL:
                    out[count + backwards], out[count + 1 - backwards] = other, places[x]
                    count += 2
                    break
                _set_task(task, other if backwards else places[x], NO_CALL, False)
                for k in range(words):
                    own[words + k] = own[k]
                task, own = task + 3, own + words
                # The step before the call waits on the stack, so that no burst is long.
                _set_task(task, places[x] if backwards else other, y, backwards)
                task, own = task + 3, own + words
                break
        self.depth = (task - bottom) // 3
        return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _set_task(
    task: cython.p_int, step: cython.int, x: cython.int, backwards: cython.bint
) -> cython.void:
    task[0], task[1], task[2] = step, x, backwards


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _first(
    one: cython.p_ulonglong, other: cython.p_ulonglong, words: cython.Py_ssize_t
) -> cython.int:
    """The first element of both sets, or `NO_CALL`."""
    k: cython.Py_ssize_t
    for k in range(words):
        if one[k] & other[k]:
            return 64 * k + lowest_bit(one[k] & other[k])
    return NO_CALL
