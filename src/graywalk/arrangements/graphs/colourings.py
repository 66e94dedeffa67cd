"""A graph's characteristic polynomial counts its colourings with q colours, so sweep over it.

The *frontier* is the coloured vertices that have an uncoloured neighbour. All that matters of a
colouring is which of them agree, and a narrow or a dense graph has few such *states*. In a signed
graph the colours are 0 and pairs ±c, and the edge (u, v, s) forbids that v has s times u's colour.
"""

from collections import OrderedDict, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from graywalk.arrangements.counting.long_count import LongCount
from graywalk.progress import on_count

Neighbours = Sequence[set[tuple[int, int]]]
"""For each vertex, the other end and the sign of each edge."""
Times = Callable[[int, int], int]
"""The first number times q less the second."""

_MOST_STATES = 1_000_000
_STARTS = 4
_METHOD = "colourings"
States = dict[tuple[int, ...], int]
OnStep = Callable[[int, States], Any]
"""Told how many vertices are coloured, and of the states after those."""


class Sweep:
    def __init__(self, neighbours: Neighbours, signed: bool) -> None:
        self._neighbours, self._signed = list(map(set, neighbours)), signed
        self._peeled = self._peel()
        self._others = [{u for u, _ in ends} - {v} for v, ends in enumerate(self._neighbours)]
        left = [v for v in range(len(neighbours)) if v not in self._peeled]
        starts = sorted(left, key=lambda v: len(self._others[v]))
        greedy = [self._greedy([start, *starts]) for start in starts[:_STARTS]]
        self._order = min([left, *greedy], key=self._cost)

    def _peel(self) -> dict[int, int]:
        """Remove each vertex whose neighbours must all differ, and note how many it has."""
        neighbours, peeled = self._neighbours, {}
        waiting = OrderedDict.fromkeys(range(len(neighbours)))
        while waiting:
            ends = neighbours[v := waiting.popitem(last=False)[0]]
            pairs = (a == b or (b, s * t) in neighbours[a] for a, s in ends for b, t in ends)
            if v not in peeled and len({v, *dict(ends)}) > len(ends) and all(pairs):
                peeled[v] = len(ends)
                for other, sign in ends:
                    neighbours[other].remove((v, sign))
                    waiting[other] = None
        return peeled

    def _greedy(self, starts: list[int]) -> list[int]:
        """Always take the vertex that leaves the smallest frontier, and of those the oldest."""
        open_ends = list(map(len, self._others))
        order: dict[int, None] = {}

        def growth(v: int) -> tuple[int, int]:
            closed = sum(u in order and open_ends[u] == 1 for u in self._others[v])
            return (open_ends[v] > 0) - closed, open_ends[v] - len(self._others[v])

        for start in starts:
            near = {} if start in order else {start: None}
            while near:
                v = min(near, key=growth)
                order[v] = near.pop(v)
                for other in sorted(self._others[v]):
                    open_ends[other] -= 1
                    if other not in order:
                        near[other] = None
        return list(order)

    def _last_needed(self, order: list[int]) -> dict[int, int]:
        place = {v: step for step, v in enumerate(order)}
        return {v: max(place[u] for u in (v, *self._others[v])) for v in order}

    def _cost(self, order: list[int]) -> int:
        leaving = [0] * len(order)
        for step in self._last_needed(order).values():
            leaving[step] += 1
        width = cost = 0
        for gone in leaving:
            width += 1 - gone
            cost += 5 ** min(width, 99)
        return cost

    def colourings(
        self, times: Times, saved: tuple[int, States] | None = None, on_step: OnStep | None = None
    ) -> int | None:
        """None if there are too many states. `saved` is what `on_step` was once told."""
        last = self._last_needed(self._order)
        start, states = saved or (0, {(): 1})
        frontier = [v for v in self._order[:start] if last[v] >= start]
        for step, v in enumerate(self._order[start:], start):
            ends = [(frontier.index(u), s) for u, s in self._neighbours[v] if u in frontier]
            kept = [k for k, u in enumerate(frontier) if last[u] > step]
            has_loop, stays = (v, -1) in self._neighbours[v], last[v] > step
            grown: dict[tuple[int, ...], int] = defaultdict(int)
            for state, weight in states.items():
                # Name the colours 1, 2, ... as they first occur.
                names = {0: 0} if self._signed else {}
                for k in kept:
                    if state[k] not in names:
                        names[state[k]] = name = len(names) // (1 + self._signed) + 1
                        if self._signed:
                            names[-state[k]] = -name
                rest = tuple([names[state[k]] for k in kept])
                forbidden = {sign * state[k] for k, sign in ends}
                if has_loop:
                    forbidden.add(0)
                if not stays:
                    grown[rest] += times(weight, len(forbidden))
                    continue
                for colour in names.keys() - forbidden:
                    grown[(*rest, names[colour])] += weight
                new = len(names) // (1 + self._signed) + 1
                grown[(*rest, new)] += times(weight, len(names.keys() | forbidden))
                if len(grown) > _MOST_STATES:
                    return None
            states, frontier = grown, [frontier[k] for k in kept] + [v] * stays
            on_count.get()(0)
            if on_step is not None:
                on_step(step + 1, states)
        total = states[()]
        for degree in self._peeled.values():
            total = times(total, degree)
        return total

    def regions(self) -> int | None:
        """The polynomial at -1, by a theorem of Zaslavsky."""
        value = self.colourings(_at_minus_one)
        return None if value is None else abs(value)

    def whitney_numbers(self, count: LongCount | None = None) -> list[int] | None:
        """The digits of the polynomial at a negative power of two that is large enough.

        A first sweep finds the `regions`, which bound the digits. A saved state has those once they
        are known, and the place in the sweep. A count that has gone on to another method is left
        so.
        """
        if count is not None and count.saved_method not in (None, _METHOD):
            return None
        regions, *saved = (count and count.saved(_METHOD)) or [None]
        start = _unpacked(*saved) if saved else None

        def on_step(step: int, states: States) -> None:
            if count is not None:
                count.report(f"sweep {1 + (regions is not None)} of 2", step / len(self._order))
                count.save_if_due(_METHOD, lambda: [regions, *_packed(step, states)])

        if regions is None:
            if (value := self.colourings(_at_minus_one, start, on_step)) is None:
                if count is not None:
                    count.give_up(_METHOD)
                return None
            regions, start = abs(value), None
        size = regions.bit_length() // 8 + 1
        value = self.colourings(partial(_at_a_power, 8 * size), start, on_step) or 0
        digits = abs(value).to_bytes(size * (len(self._neighbours) + 1), "big")
        return [int.from_bytes(digits[k : k + size], "big") for k in range(0, len(digits), size)]


def _at_minus_one(weight: int, used: int) -> int:
    return weight * (-1 - used)


def _at_a_power(bits: int, weight: int, used: int) -> int:
    """At q = -2^bits."""
    return -(weight << bits) - weight * used


def _packed(step: int, states: States) -> tuple[int, Any, Any]:
    """As arrays, which are far quicker to store."""
    size = max(weight.bit_length() for weight in [0, *states.values()]) // 8 + 1
    weights = b"".join(weight.to_bytes(size, "little", signed=True) for weight in states.values())
    return (
        step,
        np.array(list(states), np.int16),
        np.frombuffer(weights, np.uint8).reshape(-1, size),
    )


def _unpacked(step: int, colours: Any, weights: Any) -> tuple[int, States]:
    numbers = (int.from_bytes(weight, "little", signed=True) for weight in map(bytes, weights))
    return step, dict(zip(map(tuple, colours.tolist()), numbers))
