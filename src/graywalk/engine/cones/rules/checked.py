"""The checked mode: a rule that holds each answer of another to exact linear programming."""

from collections.abc import Callable, Mapping
from typing import Any

import cython
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, Rule, side_of


@cython.final
@cython.cclass
class CheckedRule(Rule):
    """`has_point` says exactly whether any point has these signs on these planes.

    It shares the other rule's mask. `splits[d]` is the plane of the split at depth d.
    """

    rule: Rule
    has_point: Any
    splits: Any

    def __init__(self, rule: Rule, has_point: Callable[[Mapping[int, int]], bool]) -> None:
        Rule.__init__(self, rule.planes, 1)
        self.rule, self.negative, self.has_point = rule, rule.negative, has_point
        self.splits = [rule.planes] * (rule.planes + 2)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        answer: cython.int = self.rule.enter(depth, side)
        with cython.gil:
            self.confirm(depth, answer)
        return answer

    @cython.cfunc
    def confirm(self, depth: cython.int, answer: cython.int) -> cython.int:
        """The split must have points on both sides, and each plane that was passed on just one."""
        cone = {k: 1 - 2 * side_of(self.negative, k) for k in self.splits[1 : depth + 1]}
        split = self.splits[depth + 1] = -1 if answer == LEAF else answer >> 1
        is_last = answer & 1
        for plane in range(self.splits[depth] - 1, -1 if is_last else split - 1, -1):
            sign = 1 - 2 * side_of(self.negative, plane)
            found = [self.has_point({**cone, plane: way}) for way in (sign, -sign)]
            if found != [True, plane == split]:
                raise AssertionError(f"a wrong answer for the plane {plane} in the cone {cone}")
        return 0
