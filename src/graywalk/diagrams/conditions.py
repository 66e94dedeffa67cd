"""The rows of an automaton whose sums lie in ranges or sets, or whose prefixes pass a test."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.diagrams import Budget, TooLargeError
from graywalk.diagrams.automaton import Arcs, Automaton, Integers, States, runs
from graywalk.diagrams.diagram import Diagram
from graywalk.diagrams.terms import Summing
from graywalk.engine.diagrams.prefixes import extended, kept_arcs, leading_bytes

_LONG_RUN = 200  # sums, which repay a step in Python
_MOST_SUMS = 1 << 23  # in one layer; the other half could not have more states than that
_SUMS_FOR_AN_ARC = 4  # sorting so many costs as much as one arc


class Within(Automaton):
    """The sum of each lane is from `low` to `high`.

    A state has the range in which the rest of each sum must lie, and then the inner state. That
    range is narrowed to sums that can still come, so that more states are equal, and a prefix is
    dropped once it is empty.

    If the inner automaton has a diagram, each node's least and greatest sums are known. For the
    last layers, all its sums are listed in `_sums`, as long as they are fewer than the states would
    be. So large sums meet in the middle, as in the method of Horowitz and Sahni (1974).
    """

    def __init__(
        self, summing: Summing, low: Integers, high: Integers, budget: Budget | None
    ) -> None:
        self._inner: Automaton = summing
        self._lanes, self._sums = len(low), dict[tuple[int, int], tuple[Integers, int, int]]()
        self._least, self._most = (list(own[:, None]) for own in summing.extremes())
        if budget is not None:
            try:
                self._use(Diagram(summing, budget), budget)
            except TooLargeError:
                self.fewest_arcs = math.inf if summing.fewest_arcs <= budget.left else 0
        self.length, self.fan, self.values = summing.length, self._inner.fan, summing.values
        start = self._inner.start
        ends = np.tile(np.concatenate([low, high]).astype(np.int64), (len(start), 1))
        self.start = (
            np.hstack([ends, start])[self._narrow(0, ends, start)]
            if len(start)
            else np.hstack([ends, start])
        )

    def _use(self, diagram: Diagram, budget: Budget) -> None:
        self._inner = diagram
        if diagram.layers:
            self._least, self._most = diagram.least, diagram.most
            for lane in range(self._lanes):
                self._list_sums(diagram, lane, budget)

    def _list_sums(self, diagram: Diagram, lane: int, budget: Budget) -> None:
        """A key is a node times `span`, plus one of its sums less `base`."""
        prefixes, reaching = [1.0], np.ones(1)
        for layer in diagram.layers:
            reaching = np.bincount(layer.heads, np.repeat(reaching, np.diff(layer.starts))).clip(
                max=1e30
            )
            prefixes.append(reaching.sum())
        spans = zip(self._least, self._most)
        whole = int(self._most[0][0, lane]) - int(self._least[0][0, lane]) + 1
        starts, sums = np.arange(2), np.zeros(1, np.int64)
        for place, (least, most) in reversed(list(enumerate(spans))[:-1]):
            layer, base = diagram.layers[place], int(least[:, lane].min())
            span, counts = int(most[:, lane].max()) - base + 1, np.diff(starts)[layer.heads]
            cost, states = (
                counts.sum() / _SUMS_FOR_AN_ARC,
                min(prefixes[place + 1], len(starts) * whole),
            )
            if (
                len(sums) > states
                or len(least) * span >> 62
                or cost > min(_MOST_SUMS / _SUMS_FOR_AN_ARC, budget.left / 2)
            ):
                return
            budget.spend(cost)
            tails = np.repeat(np.arange(len(least)), np.diff(layer.starts))
            keys = _merged(
                sums, starts[layer.heads], counts, tails * span + layer.gains[:, lane] - base
            )
            self._sums[place, lane] = keys, span, base
            starts = np.searchsorted(keys, np.arange(len(least) + 1) * span)
            sums = (keys % span if len(least) > 1 else keys) + base

    def _narrow(self, place: int, ends: States, inner: States) -> NDArray[np.bool_]:
        """It changes the ranges, and says which are not empty."""
        low, high = ends[:, : self._lanes], ends[:, self._lanes :]
        nodes = inner[:, 0] if isinstance(self._inner, Diagram) else [0]
        np.maximum(low, self._least[place].take(nodes, 0), out=low)
        np.minimum(high, self._most[place].take(nodes, 0), out=high)
        are_open: Integers = np.asarray((low <= high).all(axis=1))
        for lane in (lane for lane in range(self._lanes) if (place, lane) in self._sums):
            (keys, span, base), at = self._sums[place, lane], np.flatnonzero(are_open)
            shift = inner[at, 0] * span - base
            first = keys[_places(keys, low[at, lane] + shift, "left")] - shift
            are_open[at] = is_left = first <= high[at, lane]
            low[at, lane] = first
            at, shift = at[is_left], shift[is_left]
            high[at, lane] = keys[_places(keys, high[at, lane] + shift, "right") - 1] - shift
        return are_open

    def arcs(self, place: int, states: States) -> Arcs:
        arcs = self._inner.arcs(place, states[:, 2 * self._lanes :])
        ends = states[:, : 2 * self._lanes].take(arcs.tails, 0) - np.tile(arcs.gains, 2)
        are_open = self._narrow(place + 1, ends, arcs.states)
        return Arcs(arcs.tails, arcs.entries, np.hstack([ends, arcs.states])).only(are_open)

    def accepts(self, states: States) -> NDArray[np.bool_]:
        return self._inner.accepts(states[:, 2 * self._lanes :])


def _merged(sums: Integers, firsts: Integers, counts: Integers, shifts: Integers) -> Integers:
    """The distinct values in some sorted runs of `sums`, each with its shift added.

    A stable sort finds the runs, and merges them.
    """
    if counts.mean() > _LONG_RUN:
        keys = np.concatenate([sums[at : at + n] + k for at, n, k in zip(firsts, counts, shifts)])
    else:
        arcs, at = runs(firsts, counts)
        keys = shifts[arcs] + sums[at]
    keys.sort(kind="stable")
    are_new = np.concatenate([[True], keys[1:] != keys[:-1]])
    return keys if are_new.all() else keys[are_new]


def _places(keys: Integers, wanted: Integers, side: Any) -> Integers:
    """As `searchsorted`, which is several times as quick if it is asked in order."""
    order, places = np.argsort(wanted), np.empty(len(wanted), np.intp)
    places[order] = np.searchsorted(keys, wanted[order], side)
    return places


class Among(Automaton):
    """The paths of a diagram of one lane that have one of the sorted `sums`.

    A state is a node and the sum so far.
    """

    def __init__(self, diagram: Diagram, sums: Integers) -> None:
        self._diagram, self._sums = diagram, sums
        self._least, self._most = diagram.least, diagram.most
        self.length, self.fan, self.values = diagram.length, diagram.fan, diagram.values
        self.start = np.zeros((1, 2), np.int64)

    def arcs(self, place: int, states: States) -> Arcs:
        tails, entries, heads, gains = self._diagram.arcs(place, states)
        so_far = states[tails, 1:] + gains
        low, high = (so_far + own[place + 1][heads[:, 0]] for own in (self._least, self._most))
        may_reach = np.searchsorted(self._sums, low) < np.searchsorted(self._sums, high, "right")
        return Arcs(tails, entries, np.hstack([heads, so_far])).only(may_reach[:, 0])


Test = Callable[[Integers, int], NDArray[np.bool_]]
"""Which of some rows pass, of which only so many first entries are written."""


class Tested(Automaton):
    """Each prefix passes a test, or if `only_whole`, each row. A state begins with its prefix.

    So no two states are equal, and a diagram would save nothing.
    """

    fewest_arcs = math.inf

    def __init__(
        self, inner: Automaton, test: Test, dtype: np.dtype[Any], only_whole: bool
    ) -> None:
        self._inner, self._test, self._dtype = inner.on_values(), test, dtype
        self.length, self.fan, self._only_whole = inner.length, inner.fan, only_whole
        self._words = inner.length * dtype.itemsize // 8 + 1
        self.start = np.pad(self._inner.start, ((0, 0), (self._words, 0)))

    def _as_block(self, memory: Integers, count: int) -> Integers:
        return np.ndarray((count, self.length), self._dtype, memory)

    def arcs(self, place: int, states: States) -> Arcs:
        tails, entries, heads, _ = self._inner.arcs(place, states[:, self._words :])
        tails, entries, heads = (np.asarray(own, np.longlong) for own in (tails, entries, heads))
        states, size = np.ascontiguousarray(states, np.longlong), self._dtype.itemsize
        rows = extended(states, tails, entries, place, size, self.length)
        if self._only_whole or not len(tails):
            are_kept = np.ones(len(tails), bool)
        else:
            are_kept = self._test(self._as_block(rows, len(tails)), place + 1)
        kept = np.ascontiguousarray(are_kept).view(np.uint8)
        return Arcs(*kept_arcs(kept, tails, entries, heads, rows, size * self.length))

    def accepts(self, states: States) -> NDArray[np.bool_]:
        are_kept = self._inner.accepts(states[:, self._words :])
        if self._only_whole and are_kept.any():
            words = np.ascontiguousarray(states[are_kept, : self._words])
            rows = leading_bytes(words, self.length * self._dtype.itemsize)
            are_kept[are_kept] = self._test(self._as_block(rows, len(words)), self.length)
        return are_kept
