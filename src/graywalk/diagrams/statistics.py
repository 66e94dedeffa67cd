"""The named statistics of permutations as terms, and their distributions on all permutations."""

from collections.abc import Sequence

import numpy as np

from graywalk.diagrams.automaton import Arcs, Automaton, Integers, States
from graywalk.diagrams.rules import Words
from graywalk.diagrams.terms import ByPlace, Descents, Pairwise, Summing, Terms

_OF_DESCENTS = ("descents", "major_index", "peaks")


def _lane(names: Sequence[str], name: str) -> Integers:
    return np.array([own == name for own in names], np.int64)


def _of_descents(names: Sequence[str], n: int) -> list[Terms]:
    """Before the row stands 0, so only a negative first entry is a descent."""
    table = np.zeros((n, 2, len(names)), np.int64)
    table[:, 0] = _lane(names, "descents") + np.arange(n)[:, None] * _lane(names, "major_index")
    table[:, 1] = _lane(names, "peaks")
    return [Descents(table, n)] if {*names} & {*_OF_DESCENTS} else []


def on_ranks(names: Sequence[str], n: int) -> list[Terms] | None:
    """An entry's rank among the unused values is the number of inversions that it begins."""
    if not {*names} <= {"inversions", *_OF_DESCENTS}:
        return None
    ranks = np.arange(n)[None, :, None] * _lane(names, "inversions")
    return [ByPlace(ranks, n), *_of_descents(names, n)]


def on_values(names: Sequence[str], n: int, entries: range, lowest: int) -> list[Terms] | None:
    """The entry `lowest` stands for the value 1. Cycles would need too much memory."""
    if "cycles" in names:
        return None
    own, places = np.array(entries, int)[:, None], np.arange(lowest, lowest + n)[:, None, None]
    inversions = _lane(names, "inversions")
    table = (own > places) * _lane(names, "excedances") + (own == places) * _lane(
        names, "fixed_points"
    )
    terms = [
        ByPlace(table + np.maximum(0, -own) * inversions, n, entries.start),
        *_of_descents(names, n),
    ]
    if inversions.any():
        terms.append(Pairwise((own > own.T)[:, :, None] * inversions, n, entries.start))
    return terms


def equidistributed(name: str, n: int) -> Automaton | None:
    """One with few states, whose sums are distributed as this statistic is on all permutations.

    The major index is as inversions are (MacMahon), and excedances are as descents are. In the
    cycle notation, each new value begins a cycle in one way, and follows an earlier value in the
    others.
    """
    if name == "fixed_points":
        return _FixedPoints(n)
    if name == "cycles":
        return Summing(
            Words(range(1, n + 1)), [ByPlace(np.eye(1, n, dtype=np.int64)[..., None], n)]
        )
    terms = on_ranks([{"major_index": "inversions", "excedances": "descents"}.get(name, name)], n)
    return terms and Summing(Words(range(n, 0, -1)), terms)  # type: ignore[return-value]


class _FixedPoints(Automaton):
    """A state is their number. A new value is one more, follows one of them, or follows another."""

    def __init__(self, n: int) -> None:
        self._ways, self.length, self.fan = Words(range(1, n + 1)), n, n

    def arcs(self, place: int, states: States) -> Arcs:
        tails, ways, counts, _ = self._ways.arcs(place, states)
        gains = np.where(ways == 0, 1, -1 * (ways <= counts[:, 0]))[:, None]
        return Arcs(tails, ways, counts + gains, gains)
