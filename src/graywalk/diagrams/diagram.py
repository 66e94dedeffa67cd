"""An automaton's states, merged and stored: the count of its rows, and each one's index."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.diagrams import Budget
from graywalk.diagrams.automaton import (
    Arcs,
    Automaton,
    Integers,
    States,
    ranks_of_values,
    runs,
    states_at_once,
    values_of_ranks,
)
from graywalk.engine.diagrams.state_table import StateTable
from graywalk.engine.diagrams.walker import PathWalker
from graywalk.engine.walker import Walker
from graywalk.progress import is_watched, stages_bar

_COLUMNS_OF_AN_ARC = 8  # a wider state counts as several arcs


class Layer(NamedTuple):
    """The arcs of node v are those from `starts[v]` up to `starts[v + 1]`."""

    starts: Integers
    entries: Integers
    heads: Integers
    gains: Any

    def over_arcs(self, operation: np.ufunc, values: Integers) -> Integers:
        """Combine the values of each node's arcs."""
        return operation.reduceat(values, self.starts[:-1])


class Diagram(Automaton):
    """Every node lies on a path from node 0 of the first layer to the one node after the last.

    As an automaton, its states are its nodes.
    """

    def __init__(self, automaton: Automaton, budget: Budget) -> None:
        self.length, self.values = automaton.length, automaton.values
        budget.require(automaton.fewest_arcs)
        found, states = [], automaton.start
        with stages_bar(is_watched()) as report:
            for place in range(self.length if len(states) else 0):
                report("states", place / self.length)
                before, (arcs, states) = len(states), _next_layer(automaton, place, states, budget)
                found.append(arcs)
                if place + 3 < self.length // 2:  # so early, growth goes on: give up in good time
                    growth = len(states) / before
                    budget.require(len(arcs.tails) * growth * (1 + growth))
                if not len(states):
                    break
        is_alive = automaton.accepts(states) if len(states) else np.zeros(0, bool)
        self.layers = _without_dead_ends(found, is_alive) if is_alive.any() else []
        self.start = np.zeros((int(is_alive.any()), 1), np.int64)
        self.fan = max((int(np.diff(layer.starts).max()) for layer in self.layers), default=0)
        self.fewest_arcs = sum(len(layer.heads) for layer in self.layers)

    def arcs(self, place: int, states: States) -> Arcs:
        layer, nodes = self.layers[place], states[:, 0]
        tails, at = runs(layer.starts[nodes], layer.starts[nodes + 1] - layer.starts[nodes])
        gains = None if layer.gains is None else layer.gains.take(at, 0)
        return Arcs(tails, layer.entries[at], layer.heads[at, None].astype(np.int64), gains)

    @cached_property
    def counts(self) -> list[Integers]:
        """For each layer, the paths from each node to the end."""
        counts: list[Integers] = [np.ones(len(self.start), np.int64)]
        for layer in reversed(self.layers):
            below = counts[-1][layer.heads]
            if not below.dtype.hasobject and below.sum(dtype=float) > 2**62:
                below = below.astype(object)
            counts.append(layer.over_arcs(np.add, below))
        return counts[::-1]

    @cached_property
    def size(self) -> int:
        return int(self.counts[0].sum())

    @cached_property
    def least(self) -> list[Integers]:
        """For each layer, the least sums from each node to the end."""
        return self._extremes(np.minimum)

    @cached_property
    def most(self) -> list[Integers]:
        return self._extremes(np.maximum)

    def _extremes(self, operation: np.ufunc) -> list[Integers]:
        sums = [np.zeros((1, self.layers[0].gains.shape[1]), np.int64)]
        for layer in reversed(self.layers):
            sums.append(layer.over_arcs(operation, layer.gains + sums[-1].take(layer.heads, 0)))
        return sums[::-1]

    @cached_property
    def _before(self) -> list[Integers]:
        """For each arc, the paths that begin with the earlier arcs of its whole layer."""
        totals = []
        for layer, own, below in zip(self.layers, self.counts, self.counts[1:]):
            through = below.astype(own.dtype)[layer.heads]
            totals.append(np.cumsum(through) - through)
        return totals

    def _arcs_at(self, indices: Integers) -> Integers:
        """For each index, the arc that its path takes in each layer."""
        taken, nodes = np.zeros((len(indices), self.length), np.intp), np.zeros(len(indices), int)
        for place, (layer, before) in enumerate(zip(self.layers, self._before)):
            wanted = indices.astype(before.dtype) + before[layer.starts[nodes]]
            at = taken[:, place] = np.searchsorted(before, wanted, "right") - 1
            indices, nodes = wanted - before[at], layer.heads[at]
        return taken

    def rows_at(self, indices: Integers) -> Integers:
        rows = self._arcs_at(indices)
        for place, layer in enumerate(self.layers):
            rows[:, place] = layer.entries[rows[:, place]]
        return rows if self.values is None else values_of_ranks(rows, self.values)

    def indices_of(self, rows: Integers) -> Integers:
        """With -1 for a row that is no path."""
        are_paths = np.full(len(rows), bool(self.size))
        if self.values is not None:
            are_paths &= np.isin(rows, self.values).all(axis=1)
            are_paths &= (np.diff(np.sort(rows, axis=1), axis=1) != 0).all(axis=1)
            rows = ranks_of_values(rows, self.values)
        indices, nodes = np.zeros(len(rows), self.counts[0].dtype), np.zeros(len(rows), int)
        for layer, before, entries in zip(self.layers, self._before, rows.T):
            first, last = layer.starts[nodes], layer.starts[nodes + 1] - 1
            at = _bisected(layer.entries, entries, first, last)
            are_paths &= layer.entries[at] == entries
            indices, nodes = indices + (before[at] - before[first]), layer.heads[at]
        return np.where(are_paths, indices, -1)

    @cached_property
    def _numbered_together(self) -> tuple[Integers, tuple[Integers, ...]]:
        """The first arc of each layer, and the arcs as `PathWalker` takes them."""
        offsets = np.cumsum([0, *(len(layer.heads) for layer in self.layers)])
        starts = [*(layer.starts + k for layer, k in zip(self.layers, offsets)), np.zeros(2, int)]
        heads = [*(layer.heads for layer in self.layers), np.zeros(1, int)]
        following = list(zip([*starts[1:], starts[0]], heads))
        entries = [*(layer.entries for layer in self.layers), np.zeros(1, int)]
        first, last = [own[at] for own, at in following], [own[at + 1] - 1 for own, at in following]
        return offsets[:-1], tuple(
            np.concatenate(own).astype(np.intc) for own in (entries, first, last)
        )

    def walker(self, index: int, backwards: bool, entry_bytes: int) -> Walker:
        """The diagram must have a path."""
        offsets, arcs = self._numbered_together
        path = self._arcs_at(np.array([index], object))[0] + offsets
        return PathWalker(arcs, path, backwards, entry_bytes, self.values)


def _next_layer(
    automaton: Automaton, place: int, states: States, budget: Budget
) -> tuple[Arcs, States]:
    """The arcs from these states, each with the number of its head, and the distinct heads."""
    table, found = StateTable(states.shape[1]), []
    at_once, cost = states_at_once(automaton), 1 + states.shape[1] // _COLUMNS_OF_AN_ARC
    for first in range(0, len(states), at_once):
        tails, entries, heads, gains = automaton.arcs(place, states[first : first + at_once])
        budget.spend(len(tails) * cost)
        numbers = table.numbers(np.ascontiguousarray(heads, np.longlong))
        found.append(((tails + first).astype(np.intc), entries.astype(np.intc), numbers, gains))
    budget.states += len(table)
    joined = (None if own[0] is None else np.concatenate(own) for own in zip(*found))
    return Arcs(*joined), table.rows()  # type: ignore[arg-type]


def _without_dead_ends(found: list[Arcs], is_alive: NDArray[np.bool_]) -> list[Layer]:
    """It empties `found`, to spare memory. `numbers` has each node's new number, or -1."""
    layers, numbers = [], is_alive.astype(np.intc) - 1
    while found:
        arcs = found.pop()
        arcs = arcs._replace(states=numbers[arcs.states])
        if arcs.states.min() < 0:
            arcs = arcs.only(arcs.states >= 0)
        starts = np.flatnonzero(np.diff(arcs.tails, prepend=-1, append=-1))
        layers.append(Layer(starts, arcs.entries, arcs.states, arcs.gains))
        numbers = np.full(found[-1].states.max() + 1 if found else 1, -1, np.intc)
        numbers[arcs.tails[starts[:-1]]] = np.arange(len(starts) - 1)
    return layers[::-1]


def _bisected(entries: Integers, wanted: Integers, low: Integers, high: Integers) -> Integers:
    """The first place from `low` to `high` with at least the wanted entry, or else `high`."""
    while (is_open := low < high).any():
        is_above = is_open & (entries[middle := (low + high) // 2] < wanted)
        low, high = np.where(is_above, middle + 1, low), np.where(is_above, high, middle)
    return low
