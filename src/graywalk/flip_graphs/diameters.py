"""The diameter of a graph, from as few eccentricities as their bounds allow.

A vertex's eccentricity is at most 1 more than a neighbour's. So one whose bound does not pass the
largest so far needs no search (Takes and Kosters, "Determining the diameter of small world
networks").
"""

import math

import numpy as np

from graywalk import limits
from graywalk.engine.graphs.distances import SOURCES_AT_ONCE, eccentricities, spread_bounds
from graywalk.flip_graphs.graph import Graph, Vertices
from graywalk.jobs.schedule import in_batches
from graywalk.jobs.workers import Work, Workers
from graywalk.progress import is_watched, stages_bar

_MOST_BATCHES = 16  # in one round. It is the same on every machine, so that the answer is too
_OPEN_FOR_ONE_SOUGHT = 12  # vertices, so that bounds have a chance to rule out the others
_BYTES_A_VERTEX = 2 * SOURCES_AT_ONCE // 8


class _Searches(Work):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._graph = graph

    def do(self, sources: Vertices) -> Vertices:
        return eccentricities(sources, *self._graph)  # type: ignore[no-any-return]


def farthest_pair(graph: Graph) -> tuple[float, int, int]:
    """Their distance and the two vertices. It is infinite if the graph is not connected."""
    if (distances := graph.distances_from(0)).min() < 0:
        return math.inf, 0, int(distances.argmin())
    longest, source = int(distances.max()), 0
    bounds = distances + np.intc(longest)
    # Sources that are far apart rule out the most, so they are taken in a scattered order.
    waiting = np.argsort(np.random.PCG64(0).random_raw(graph.size), kind="stable")
    with Workers() as workers, stages_bar(is_watched()) as report:
        needed = _BYTES_A_VERTEX * graph.size * workers.count()
        limits.require_memory(needed, "the searches", "take a smaller case")
        while len(waiting := waiting[bounds[waiting] > longest]):
            report("eccentricities", 1 - len(waiting) / graph.size)
            count = min(_MOST_BATCHES, 1 + len(waiting) // SOURCES_AT_ONCE // _OPEN_FOR_ONE_SOUGHT)
            sources = waiting[: count * SOURCES_AT_ONCE].astype(np.intc)
            bounds[sources] = found = _on_all_cores(graph, sources, workers)
            if found.max() > longest:
                longest, source = int(found.max()), int(sources[found.argmax()])
            spread_bounds(bounds, *graph)
    return longest, source, int(graph.distances_from(source).argmax())


def _on_all_cores(graph: Graph, sources: Vertices, workers: Workers) -> Vertices:
    if len(sources) <= SOURCES_AT_ONCE:
        return _Searches(graph).do(sources)
    batches = iter(np.split(sources, range(SOURCES_AT_ONCE, len(sources), SOURCES_AT_ONCE)))
    found = in_batches(workers, _Searches(graph), lambda _: next(batches, None))
    return np.concatenate(list(found))
