"""A partial order from any relations, as bit masks."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from graywalk.errors import brief, warn

_LONGEST_SHOWN = 20  # elements of a cycle


class Poset(NamedTuple):
    """Element k is the vertex `names[k]`, and all elements below it have smaller numbers.

    `below[k]` and `above[k]` have a bit for each element that is strictly below or above it.
    """

    names: Sequence[int]
    below: Sequence[int]
    above: Sequence[int]


def members(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask).bit_length() - 1
        mask ^= lowest


def poset_of(vertices: int, arcs: Iterable[tuple[int, int]], names: Sequence[int] = ()) -> Poset:
    """The arcs have no cycle.

    Unless `names` are given, elements are numbered by height and then as the vertices are. That
    fixes the order of the linear extensions, and must never change.
    """
    lower: dict[int, set[int]] = {vertex: set() for vertex in range(vertices)}
    for tail, head in arcs:
        lower[head].add(tail)
    height = [0] * vertices
    for vertex in TopologicalSorter(lower).static_order():
        height[vertex] = max((height[other] + 1 for other in lower[vertex]), default=0)
    names = names or sorted(range(vertices), key=height.__getitem__)
    number = {vertex: k for k, vertex in enumerate(names)}
    below, above = [0] * vertices, [0] * vertices
    pairs = [(number[other], k) for k, vertex in enumerate(names) for other in lower[vertex]]
    for low, high in pairs:
        below[high] |= below[low] | 1 << low
    for low, high in reversed(pairs):
        above[low] |= above[high] | 1 << high
    return Poset(names, below, above)


def cycle_in(arcs: Iterable[tuple[Any, ...]]) -> str | None:
    """One of their cycles as text, if they have any."""
    sorter: TopologicalSorter[Any] = TopologicalSorter()
    for tail, head in arcs:
        sorter.add(head, tail)
    try:
        sorter.prepare()
    except CycleError as error:
        names = list(map(brief, error.args[1]))
        names[_LONGEST_SHOWN:-1] = ["..."] * (len(names) > _LONGEST_SHOWN + 1)
        return " -> ".join(names)
    return None


def has_a_cycle(arcs: Iterable[tuple[Any, ...]], what: str) -> bool:
    """If they have, a warning shows it."""
    if (cycle := cycle_in(arcs)) is not None:
        warn(f"{what} have the cycle {cycle}, so the code is empty")
    return cycle is not None


def with_chain(poset: Poset, chain: Sequence[int]) -> Poset:
    """With the first few elements put in this order. The numbers stay, and no longer ascend."""
    below, above = list(poset.below), list(poset.above)
    passed = 0
    for k in chain:
        below[k], passed = passed, passed | 1 << k
    passed = 0
    for k in reversed(chain):
        above[k] = passed = passed | above[k]
        passed |= 1 << k
    for k in chain:
        for later in members(above[k] >> len(chain) << len(chain)):
            below[later] |= 1 << k
    return Poset(poset.names, below, above)
