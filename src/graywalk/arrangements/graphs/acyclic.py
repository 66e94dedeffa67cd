"""A point and the walls of an acyclic orientation, without algebra."""

from collections.abc import Sequence
from graphlib import TopologicalSorter

Arcs = Sequence[tuple[int, int]]


def _lower_neighbours(arcs: Arcs, vertices: int) -> dict[int, list[int]]:
    """By vertex, with each one after all that lie below it."""
    lower: dict[int, list[int]] = {vertex: [] for vertex in range(vertices)}
    for tail, head in arcs:
        lower[head].append(tail)
    return {vertex: lower[vertex] for vertex in TopologicalSorter(lower).static_order()}


def heights(arcs: Arcs, vertices: int) -> list[int]:
    height = [0] * vertices
    for vertex, lower in _lower_neighbours(arcs, vertices).items():
        height[vertex] = max((height[other] + 1 for other in lower), default=0)
    return height


def covers(arcs: Arcs, vertices: int) -> list[int]:
    """The arcs that no longer path implies, which are those that can be reversed."""
    below, implied = [0] * vertices, set[tuple[int, int]]()
    for vertex, lower in _lower_neighbours(arcs, vertices).items():
        for other in lower:
            below[vertex] |= below[other]
        implied.update((other, vertex) for other in lower if below[vertex] >> other & 1)
        for other in lower:
            below[vertex] |= 1 << other
    return [number for number, arc in enumerate(arcs) if arc not in implied]
