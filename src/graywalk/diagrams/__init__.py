"""Answers without a walk, by layered decision diagrams (Knuth, TAOCP 7.1.4).

A sequential family is the set of paths through a layered graph whose arcs carry the entries of a
row. Prefixes with the same future share a node. A family, a sum or a condition gives only its
states, as an `Automaton`. All that is built on those is written once.
"""

import sys

from graywalk import limits

_MOST_ARCS = 1 << 25  # some seconds of work
_BYTES_AN_ARC = 160  # with its share of the states, their table, and the copies that are made


class TooLargeError(Exception):
    """A method has used up its `Budget`, so another must be tried."""

    def __init__(self, states: int, arcs: int = 0) -> None:
        """It has reached so many `states`, and may know how many more `arcs` it needed."""
        super().__init__(states, arcs)
        self.states, self.arcs = states, arcs


class Budget:
    """How many more arcs may be made, or work of the same cost be done."""

    def __init__(self, arcs: float = _MOST_ARCS) -> None:
        self.left, self.states = min(arcs, _MOST_ARCS), 0
        if self.left * _BYTES_AN_ARC > limits.SURELY_THERE:
            self.left = min(self.left, limits.memory() // _BYTES_AN_ARC)

    def require(self, arcs: float) -> None:
        if arcs > self.left:
            raise TooLargeError(self.states, int(min(arcs, sys.maxsize)))

    def spend(self, arcs: float) -> None:
        self.require(arcs)
        self.left -= arcs
