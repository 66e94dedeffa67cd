"""Number the distinct states of one layer, by hashing with linear probing."""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH


@cython.final
@cython.cclass
class StateTable:
    """A state is a row of integers. The first `used` rows of `states` are the distinct ones.

    Each of the `slots` has the number of a state, or -1. At most half of them are taken.
    """

    states: cython.longlong[:, ::1]
    slots: cython.int[::1]
    used: cython.int
    shift: cython.int

    def __init__(self, width: int) -> None:
        self.states, self.used = np.zeros((0, width), np.longlong), 0

    def __len__(self) -> int:
        return self.used

    def rows(self) -> Any:
        return np.asarray(self.states)[: self.used]

    def numbers(self, given: cython.longlong[:, ::1]) -> Any:
        """The number of each row. A new one gets the next."""
        width: cython.Py_ssize_t = self.states.shape[1]
        if given.shape[1] != width:
            raise ValueError("these states have another width")
        if self.used + given.shape[0] > self.states.shape[0]:
            self.grow(self.used + given.shape[0])
        result = np.empty(given.shape[0], np.intc)
        numbers: cython.int[::1] = result
        i: cython.Py_ssize_t
        c: cython.Py_ssize_t
        with cython.nogil:
            for i in range(given.shape[0]):
                for c in range(width):
                    self.states[self.used, c] = given[i, c]
                numbers[i] = self.entered(self.used)
                self.used += numbers[i] == self.used
        return result

    def grow(self, least: int) -> None:
        bits = (2 * least - 1).bit_length() + 1
        if bits > 31:
            raise MemoryError("a layer has too many states")
        states = np.empty((1 << bits - 1, self.states.shape[1]), np.longlong)
        states[: self.used] = self.rows()
        self.states, self.slots, self.shift = states, np.full(1 << bits, -1, np.intc), 64 - bits
        number: cython.int
        for number in range(self.used):
            self.entered(number)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def entered(self, number: cython.int) -> cython.int:
        """The number of an equal state that has a slot. Without one, this state takes a slot."""
        mixed: cython.ulonglong = 0
        c: cython.Py_ssize_t
        for c in range(self.states.shape[1]):
            mixed = (
                mixed ^ mixed >> 32 ^ cython.cast(cython.ulonglong, self.states[number, c])
            ) * FIBONACCI_HASH
        slot: cython.Py_ssize_t = mixed >> self.shift
        while self.slots[slot] >= 0:
            is_same: cython.bint = True
            for c in range(self.states.shape[1]):
                is_same &= self.states[self.slots[slot], c] == self.states[number, c]
            if is_same:
                return self.slots[slot]
            slot = slot + 1 & self.slots.shape[0] - 1
        self.slots[slot] = number
        return number
