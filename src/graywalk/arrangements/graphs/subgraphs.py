"""Counts over the connected subgraphs of a graph. A set of vertices is an integer's bits."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.elimination import Adjacency

Asking = Generator[Any, int, int]
"""A recursive function that yields its calls, since they may nest thousands deep."""


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (highest := bits.bit_length() - 1)
        bits ^= 1 << highest


def _catalan(n: int) -> int:
    return math.comb(2 * n, n) // (n + 1)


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
        components = list(self._components(vertices))
        for component in components:
            if component not in self._trees and not self._is_path(component):
                limits.SUBGRAPHS.check(self._least_subgraphs(component), "the graph")
        return _evaluated(self._forests(components), self._rooted, self._trees)

    def least_elimination_trees(self) -> int:
        """Of all connected graphs of one size, the path has the fewest."""
        everything = (1 << len(self._near)) - 1
        return math.prod(_catalan(part.bit_count()) for part in self._components(everything))

    def _components(self, vertices: int) -> Iterator[int]:
        while vertices:
            yield (component := self._component(vertices & -vertices, vertices))
            vertices ^= component

    def _is_path(self, component: int) -> bool:
        has_end = False
        for vertex in members(component):
            if (degree := (self._near[vertex] & component).bit_count()) > 2:
                return False
            has_end |= degree < 2
        return has_end

    def _depth_first(self, component: int) -> Iterator[tuple[int, int]]:
        """Each vertex but the root with its parent, after all of its descendants."""
        stack, unseen = [component.bit_length() - 1], component
        unseen ^= 1 << stack[0]
        while len(stack) > 1 or unseen:
            if ahead := self._near[stack[-1]] & unseen:
                stack.append(ahead.bit_length() - 1)
                unseen ^= 1 << stack[-1]
            else:
                yield stack.pop(), stack[-1]

    def _least_subgraphs(self, component: int) -> int:
        """A lower bound on those that the count will meet: the subtrees of a spanning tree.

        It is taken on one vertex of each set of twins, since twins are removed in one order.
        """
        firsts = sum({(alike := self._twins[v] & component) & -alike for v in members(component)})
        firsts = self._component(firsts & -firsts, firsts)
        with_top = dict.fromkeys(members(firsts), 1)
        for child, parent in self._depth_first(firsts):
            with_top[parent] *= 1 + with_top[child]
        return sum(with_top.values())

    def _cut_off(self, component: int) -> dict[int, list[int]]:
        """For each vertex, the components without it, but for the one with the search's root.

        As in Hopcroft and Tarjan's search for cut vertices, a subtree of a depth-first search is
        cut off by its parent if it has no other neighbour outside itself.
        """
        subtree = {vertex: 1 << vertex for vertex in members(component)}
        reach = {vertex: self._near[vertex] & component for vertex in subtree}
        parts: dict[int, list[int]] = {}
        for child, parent in self._depth_first(component):
            if reach[child] & ~subtree[child] == 1 << parent:
                parts.setdefault(parent, []).append(subtree[child])
            subtree[parent] |= subtree[child]
            reach[parent] |= reach[child]
        return parts

    def _forests(self, components: Iterable[int]) -> Asking:
        count = 1
        for component in components:
            count *= self._trees.get(component) or (yield component)
        return count

    def _rooted(self, component: int) -> Asking:
        """Twins, which have the same neighbours, are equally good roots."""
        if self._is_path(component):
            return _catalan(component.bit_count())
        count, untried, cut_off = 0, component, self._cut_off(component)
        while untried:
            twins = self._twins[root := untried.bit_length() - 1] & untried
            parts = cut_off.get(root, [])
            rest = component ^ 1 << root ^ sum(parts)
            count += twins.bit_count() * (
                yield from self._forests([*parts, rest] if rest else parts)
            )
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
