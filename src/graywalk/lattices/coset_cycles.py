"""A Hamiltonian cycle of a reflection group, after Conway, Sloane and Wilks.

The group grows by one simple reflection s at a time. Each coset of the smaller group has a copy of
its cycle. An edge t of a copy, where t commutes with s, faces an edge t of another across a square,
and so is a *door*: the walk leaves by s, goes round the other copy, and comes back by s. What is
left between the doors is *runs*.

Roots are numbered so that those of each smaller group come first. An element is its permutation of
the signed roots, or its *inversions*: the roots that its inverse makes negative. Edge i of a cycle
leads from element i to the next.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.engine import index_type

Element = NDArray[np.short]
Edges = NDArray[np.intc]
Door = tuple[int, Element, int]
"""The edge, what takes the base of a copy to that of the copy behind, and the root crossed."""

_TABLED = 1 << 16


class Run(NamedTuple):
    """Elements of a copy, and the edge after the last: its reflection and the root it crosses."""

    coset: int
    first: int
    length: int
    reflection: int
    crossed: int


class Cycle:
    """That of the group with no reflection."""

    size, root_count = 1, 0
    table: tuple[Edges, Edges] | None = (np.zeros(0, np.intc),) * 2

    def edges(self, start: int, stop: int, base: Element | None, way: int) -> Iterator[Edges]:
        """The reflections, or with the `base` of a copy, the signed roots that it crosses."""
        assert self.table is not None
        piece = self.table[base is not None][start:stop][::way]
        yield piece if base is None else base.take(piece, mode="clip")  # type: ignore[misc]

    def inversions(self, indices: NDArray[Any]) -> NDArray[np.uint8]:
        return np.zeros((len(indices), 0), np.uint8)

    def indices(self, inversions: NDArray[np.uint8]) -> NDArray[Any]:
        """The inverse. What is no element may give any index."""
        return np.zeros(len(inversions), np.int64)

    def edge(self, index: int, base: Element | None = None) -> int:
        """One of `edges`."""
        assert self.table is not None
        return int(self.table[0][index] if base is None else base[self.table[1][index]])


class JoinedCycle(Cycle):
    """`reflections` has those of the smaller group and then s, by their numbers."""

    def __init__(self, smaller: Cycle, reflections: dict[int, Element], simple: list[int]) -> None:
        self._smaller, self._reflections, self._simple = smaller, reflections, simple
        *self._older, self._new = reflections
        self._identity = np.arange(len(reflections[self._new]), dtype=np.short)
        self.root_count = len(self._identity) // 2
        self._bases = [self._identity]
        self._runs = self._joined() if len(reflections) > 2 else self._polygon()
        *self._starts, self.size = 0, *accumulate(run.length for run in self._runs)
        self.table = None
        if self.size <= _TABLED:
            flips, crossed = (self.edges(0, self.size, b, 1) for b in (None, self._identity))
            self.table = np.concatenate([*flips]).astype(np.intc), np.concatenate([*crossed])

    def _polygon(self) -> list[Run]:
        """Up to rank 2 the reflections take turns."""
        last = self._reflections[self._older[0]] if self._older else self._identity
        runs: list[Run] = []
        while True:
            end = self._bases[-1][last]
            runs.append(
                Run(len(runs), 0, self._smaller.size, self._new, end[self._simple[self._new]])
            )
            if np.array_equal(base := end[self._reflections[self._new]], self._identity):
                return runs
            self._bases.append(base)

    def _doors(self) -> list[Door]:
        """One for each image of s's root. Of an element's two edges, at most one is no door."""
        s, root = self._reflections[self._new], self._simple[self._new]
        reached, elements = {root}, [self._identity]
        for x in elements:
            for t in self._older:
                if (image := int(self._reflections[t][x[root]])) not in reached:
                    reached.add(image)
                    elements.append(self._reflections[t][x])
        inverses = np.argsort(elements, axis=1).astype(np.short)
        inversions = (inverses[:, : 2 * self._smaller.root_count : 2] & 1).astype(np.uint8)
        doors = []
        for x, inverse, at in zip(elements, inverses, self._smaller.indices(inversions).tolist()):
            for edge in (at, (at - 1) % self._smaller.size):
                if (step := self._reflections[self._smaller.edge(edge)])[root] == root:
                    doors.append((edge, x[s[step[inverse]]], int(x[root])))
                    break
        return sorted(doors, key=lambda door: door[0])

    def _joined(self) -> list[Run]:
        """A coset is known by where it takes the new roots. The tree is found breadth first."""
        new_roots = slice(2 * self._smaller.root_count, None, 2)
        doors = self._doors()
        moves = np.array([move[new_roots] for _, move, _ in doors])
        known, behind = {self._identity[new_roots].tobytes()}, list[dict[int, int]]()
        for base in self._bases:
            behind.append({})
            for (edge, move, _), key in zip(doors, map(bytes, np.sort(base[moves], axis=1))):
                if key not in known:
                    known.add(key)
                    behind[-1][edge] = len(self._bases)
                    self._bases.append(base[move])
        crossings = {edge: crossed for edge, _, crossed in doors}
        return list(self._tour(0, self._smaller.size - 1, None, behind, crossings))

    def _tour(
        self,
        coset: int,
        entry: int,
        crossed: int | None,
        behind: list[dict[int, int]],
        crossings: dict[int, int],
    ) -> Iterator[Run]:
        """Round a copy from just after the edge `entry`, which is a door unless it is the first."""
        size, base, first = self._smaller.size, self._bases[coset], (entry + 1) % self._smaller.size
        stops = {*behind[coset], entry, size - 1}
        for edge in sorted(stops, key=lambda stop: (stop - entry - 1) % size):
            if edge in behind[coset]:
                after = self._new, int(base[crossings[edge]])
            elif edge == entry and crossed is not None:
                after = self._new, crossed
            else:
                after = self._smaller.edge(edge), self._smaller.edge(edge, base)
            yield Run(coset, first, edge + 1 - first, *after)
            if edge in behind[coset]:
                yield from self._tour(behind[coset][edge], edge, after[1], behind, crossings)
            first = (edge + 1) % size

    def edge(self, index: int, base: Element | None = None) -> int:
        if self.table is not None:
            return super().edge(index, base)
        coset, first, length, reflection, crossed = self._runs[
            k := bisect_right(self._starts, index) - 1
        ]
        if (offset := index - self._starts[k]) < length - 1:
            if base is None:
                return self._smaller.edge(first + offset)
            crossed = self._smaller.edge(first + offset, self._bases[coset])
        return reflection if base is None else int(base[crossed])

    def edges(self, start: int, stop: int, base: Element | None, way: int) -> Iterator[Edges]:
        if self.table is not None:
            yield from super().edges(start, stop, base, way)
            return
        runs = range(bisect_right(self._starts, start) - 1, bisect_right(self._starts, stop - 1))
        for k in runs[::way]:
            coset, first, length, reflection, crossed = self._runs[k]
            low, high = max(0, start - self._starts[k]), min(length, stop - self._starts[k])
            last = [reflection if base is None else base[crossed]] * (high == length)
            if last and way < 0:
                yield np.array(last, np.intc)
            if low < (high := min(high, length - 1)):
                own = self._bases[coset][: 2 * self._smaller.root_count]
                moved = None if base is None else base.take(own)
                yield from self._smaller.edges(first + low, first + high, moved, way)
            if last and way > 0:
                yield np.array(last, np.intc)

    @cached_property
    def _columns(self) -> tuple[NDArray[Any], NDArray[np.intp], NDArray[Any]]:
        """The runs' starts, cosets and first elements."""
        cosets, firsts, *_ = zip(*self._runs)
        kind = index_type(self.size)
        return np.array(self._starts, kind), np.array(cosets), np.array(firsts, kind)

    @cached_property
    def _images(self) -> NDArray[np.short]:
        """Of the positive roots, under each base."""
        return np.array(self._bases)[:, ::2].copy()

    def inversions(self, indices: NDArray[Any]) -> NDArray[np.uint8]:
        starts, cosets, firsts = self._columns
        indices = indices.astype(starts.dtype)
        at = np.searchsorted(starts, indices, "right") - 1
        images = self._images[cosets[at]]
        signs = (images & 1).astype(np.uint8)
        signs[:, : self._smaller.root_count] ^= self._smaller.inversions(
            indices - starts[at] + firsts[at]
        )
        found = np.empty_like(signs)
        np.put_along_axis(found, images >> 1, signs, axis=1)
        return found

    @cached_property
    def _tests(self) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """An element agrees with its coset's base, and with no other, on the new roots' images."""
        images = self._images[:, self._smaller.root_count :]
        weights = np.zeros(self._images.shape, np.float32)
        np.put_along_axis(weights, images >> 1, 1 - 2 * (images & 1), axis=1)
        return weights.T, (images & 1).sum(axis=1).astype(np.float32)

    @cached_property
    def _keys(self) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """Of each run's first element, coset by coset, and the order that sorts them."""
        starts, cosets, firsts = self._columns
        keys = cosets.astype(starts.dtype) * self._smaller.size + firsts
        return keys, np.argsort(keys)

    def indices(self, inversions: NDArray[np.uint8]) -> NDArray[Any]:
        (starts, _, _), (weights, offsets) = self._columns, self._tests
        coset = (inversions.astype(np.float32) @ weights + offsets).argmin(axis=1)
        images = self._images[coset, : self._smaller.root_count]
        places = (images >> 1) + np.arange(0, inversions.size, inversions.shape[1])[:, None]
        inner = inversions.take(places) ^ (images & 1).astype(np.uint8)
        keys, ranked = self._keys
        wanted = coset.astype(starts.dtype) * self._smaller.size + self._smaller.indices(inner)
        at = ranked[np.searchsorted(keys[ranked], wanted, "right") - 1]
        return starts[at] + (wanted - keys[at])  # type: ignore[no-any-return]


def coset_cycle(reflections: NDArray[np.intp], tower: list[int]) -> tuple[Cycle, NDArray[np.intp]]:
    """The cycle, and which root each of its own numbers stands for."""
    roots, known, counts = list[int](), set[int](), []
    moved = (reflections[:, ::2] >> 1).tolist()
    for rank, new in enumerate(tower, 1):
        waiting = [new, *(moved[new][root] for root in roots)]
        for root in waiting:
            if root not in known:
                known.add(root)
                roots.append(root)
                waiting += [moved[t][root] for t in tower[:rank]]
        counts.append(len(roots))
    signed = (2 * np.array(roots)[:, None] + (0, 1)).ravel()
    number = np.argsort(signed)
    renumbered, simple = number[reflections[:, signed]].astype(np.short), number[::2].tolist()
    cycle = Cycle()
    for rank, count in enumerate(counts, 1):
        cycle = JoinedCycle(cycle, {t: renumbered[t, : 2 * count] for t in tower[:rank]}, simple)
    return cycle, np.array(roots)
