"""Counts over the connected subgraphs of a graph. A set of vertices is an integer's bits."""

from collections.abc import Callable, Generator, Iterator
from typing import Any

from graywalk import limits
from graywalk.arrangements.elimination import Adjacency

Asking = Generator[Any, int, int]
"""A recursive function that yields its calls, since they may nest thousands deep."""


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (highest := bits.bit_length() - 1)
        bits ^= 1 << highest


class Subgraphs:
    def __init__(self, adjacent: Adjacency) -> None:
        self._near = [sum(1 << other for other in others) for others in adjacent]
        alike: dict[int, int] = {}
        for vertex, near in enumerate(self._near):
            for key in (near, near | 1 << vertex):
                alike[key] = alike.get(key, 0) | 1 << vertex
        self._twins = [alike[near] | alike[near | 1 << v] for v, near in enumerate(self._near)]
        self._trees: dict[int, int] = {}
        self._tubes: dict[tuple[int, int], int] = {}

    def _component(self, seeds: int, allowed: int) -> int:
        left, waiting = allowed ^ seeds, seeds
        while waiting and left:
            new = self._near[vertex := waiting.bit_length() - 1] & left
            left, waiting = left ^ new, waiting ^ new ^ 1 << vertex
        return allowed ^ left

    def elimination_trees(self, vertices: int) -> int:
        return _evaluated(self._forests(vertices), self._rooted, self._trees)

    def _forests(self, vertices: int) -> Asking:
        count = 1
        while vertices:
            vertices ^= (component := self._component(vertices & -vertices, vertices))
            count *= self._trees.get(component) or (yield component)
        return count

    def _rooted(self, component: int) -> Asking:
        """Twins, which have the same neighbours, are equally good roots."""
        count, untried = 0, component
        while untried:
            twins = self._twins[root := untried.bit_length() - 1] & untried
            count += twins.bit_count() * (yield from self._forests(component ^ 1 << root))
            untried ^= twins
        return count

    def tubes(self, vertex: int, vertices: int) -> int:
        """How many connected subsets of these vertices hold that one."""
        key = self._near[vertex] & vertices, vertices ^ 1 << vertex
        return self._tubes.get(key) or _evaluated(self._grown(key), self._grown, self._tubes)

    def _grown(self, key: tuple[int, int]) -> Asking:
        """The ways to add `free` vertices to a connected set that touches those in `rim`."""
        rim, free = key
        if not rim:
            return 1
        free ^= 1 << (vertex := rim.bit_length() - 1)
        count = 0
        for new_rim in (rim & free, (rim | self._near[vertex]) & free):
            count += yield new_rim, self._component(new_rim, free)
        self._tubes[key] = count
        return count


def _evaluated(first: Asking, function: Callable[[Any], Asking], known: dict[Any, int]) -> int:
    stack: list[tuple[Any, Asking]] = [(None, first)]
    answer: Any = None
    while stack:
        try:
            key = stack[-1][1].send(answer)
        except StopIteration as end:
            answer = end.value
            if (key := stack.pop()[0]) is not None:
                known[key] = answer
                limits.SUBGRAPHS.check(len(known), "the graph")
        else:
            if (answer := known.get(key)) is None:
                stack.append((key, function(key)))
    return int(answer)
