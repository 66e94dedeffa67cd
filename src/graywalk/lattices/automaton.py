"""The automaton that tells a `GapWalker` which sites some contracted arcs make inactive.

A new value in a gap makes an arc with the entry on its right. The gap's state holds the arcs whose
sides agree with it so far, those of them that begin no lower than that entry, and whether some arc
agrees in full but begins too low. Then the gap is inactive once a negative value takes its right.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from graywalk.engine.uneven.rules.quotients.automaton import EVENT_NUMBERS

State = tuple[int, int, bool]
Move = tuple[int, int | None, int]
"""The arcs that may still agree; a new gap's active ones; and whether its entry is negative."""

_SHUT = (-1, -1, True)
VALUE_RIGHT, NEGATIVE_RIGHT, BEFORE_VALUE, BEFORE_NEGATIVE, EVENTS = EVENT_NUMBERS
_UNSIGNED_EVENTS = (0, VALUE_RIGHT, BEFORE_VALUE + VALUE_RIGHT)
_SIGNED_EVENTS = (
    *_UNSIGNED_EVENTS,
    *(event + NEGATIVE_RIGHT for event in _UNSIGNED_EVENTS),
    BEFORE_NEGATIVE + NEGATIVE_RIGHT,
    BEFORE_NEGATIVE + NEGATIVE_RIGHT + VALUE_RIGHT,
)


class Sides(NamedTuple):
    """An arc. Bit n - v of `left` or `right` puts the value v on that side.

    In sorted order, an arc comes after all that force it.
    """

    high: int
    span: int
    left: int
    right: int

    @property
    def low(self) -> int:
        return self.high - self.span

    def is_part_of(self, other: "Sides") -> bool:
        high, span, left, right = other
        return (
            not (self.left & ~left or self.right & ~right)
            and self.high <= high
            and self.high - self.span >= high - span
        )


class ArcIndex:
    """Sets of arcs as bits, each looked up by a value, which may be negative."""

    def __init__(self, n: int, arcs: Sequence[Sides]) -> None:
        self.n, self.kept = n, (1 << len(arcs)) - 1
        self.needs_left, self.needs_right = [0] * (2 * n + 2), [0] * (2 * n + 2)
        self.begin_from, self.within = [0] * (2 * n + 2), [0] * (n + 2)
        for number, (high, span, left, right) in enumerate(arcs):
            bit = 1 << number
            self.begin_from[high - span] |= bit
            self.within[max(high, span - high)] |= bit
            for value in range(high - span + 1, high):
                if left >> n - value & 1:
                    self.needs_left[value] |= bit
                elif right >> n - value & 1:
                    self.needs_right[value] |= bit
        for value in range(n - 1, -n - 1, -1):
            self.begin_from[value] |= self.begin_from[value + 1]
        for value in range(n):
            self.within[value + 1] |= self.within[value]

    def move(self, value: int, event: int) -> Move:
        broken = (self.needs_left if event & VALUE_RIGHT else self.needs_right)[value]
        broken |= (self.needs_left if event & NEGATIVE_RIGHT else self.needs_right)[-value]
        entry = value if event & BEFORE_VALUE else -value
        begun = self.begin_from[entry] if event >= BEFORE_VALUE else None
        return ~broken, begun, event & BEFORE_NEGATIVE

    def parts_of(self, arc: Sides) -> int:
        high, span, left, right = arc
        parts = self.kept & self.begin_from[high - span] & self.within[high]
        for value in range(high - span + 1, high):
            if not left >> self.n - value & 1:
                parts ^= parts & self.needs_left[value]
            if not right >> self.n - value & 1:
                parts ^= parts & self.needs_right[value]
        return parts


def gap_automaton(n: int, signed: bool, arcs: ArcIndex) -> tuple[Any, list[int]]:
    """The table of next states, and the states of the gaps of the empty permutation."""
    events = _SIGNED_EVENTS if signed else _UNSIGNED_EVENTS

    def step(
        states: Iterable[State], value: int, moves: Sequence[Move]
    ) -> dict[State, list[State]]:
        """What each move makes of each state, by the time that `value` is to be inserted."""
        within, fresh, found = arcs.within[value], arcs.begin_from[value], {}
        for state in states:
            agree, active, armed = state
            row: list[State] = []
            found[state] = row
            for allowed, begun, negative in moves:
                still = agree & allowed
                live = still & (active if begun is None else begun)
                if live & within or (armed and negative):
                    row.append(_SHUT)
                elif signed:
                    row.append((still & ~within, live, armed or still & within > 0))
                else:
                    row.append((live | still & fresh, live, False))
        return found

    # The empty signed permutation has a gap on each side of 0.
    moves: list[Move] = [(~arcs.needs_right[0], 0, 0)]
    moves += [(~arcs.needs_left[0], ~(arcs.needs_left[0] | arcs.needs_right[0]), 0)] * signed
    (root,) = step([(arcs.kept, 0, False)], 1, moves).values()
    levels, states = [], set(root)
    for value in range(1, n):
        states.discard(_SHUT)
        levels.append(step(states, value + 1, [arcs.move(value, event) for event in events]))
        states = set().union(*levels[-1].values())
    # Number the states from the last level up, so that those with the same future become one.
    number = {state: int(state is not _SHUT) for state in states}
    rows: dict[tuple[int, ...], int] = {}
    for level in reversed(levels):
        number = {
            state: rows.setdefault(tuple(map(number.__getitem__, row)), len(rows) + 2)
            for state, row in level.items()
        }
        number[_SHUT] = 0
    table = np.zeros((len(rows) + 2, EVENTS), np.intc)
    if rows:
        table[2:, events] = list(rows)
    return table, [number[state] for state in root]
