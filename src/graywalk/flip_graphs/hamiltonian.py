"""Find a Hamiltonian cycle or path, or prove that there is none.

Every choice here is fixed, and none depends on time. So a graph always gives the same order. Users
store its indices, so the constants and kernels must never change what they find.
"""

from itertools import count

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.graphs.exhaustive import Backtracking
from graywalk.engine.graphs.rotations import Rotations
from graywalk.engine.graphs.two_factors import TwoFactor
from graywalk.flip_graphs.graph import Graph, Vertices
from graywalk.progress import Report

_STEPS_A_VERTEX = 16  # of rotations, in the first round; each later round has twice as many
_LEAST_STEPS = 1 << 10
_STEPS_AT_ONCE = 1 << 17  # between two reports
_STRIDE = 7919  # between the starts of two rounds; a prime, so that they differ
_ARCS_FOR_A_ROTATION = 64  # that backtracking reads in the same time


class NoneExistsError(Exception):
    """`cause` names the proof. `witness` has the vertices of a set that shows it, if any does."""

    def __init__(self, cause: str, witness: NDArray[np.bool_] | None = None) -> None:
        super().__init__(cause)
        self.cause, self.witness = cause, None if witness is None else np.flatnonzero(witness)


def hamiltonian_order(
    graph: Graph, is_closed: bool, report: Report, is_in_order: bool = False
) -> Vertices:
    """Of a graph with three vertices or more. If it `is_in_order`, they make a path already."""
    if (distances := graph.distances_from(0)).min() < 0:
        raise NoneExistsError("the flip graph is not connected")
    is_odd = distances % 2 == 1
    links = no_links = np.full((graph.size, 2), -1, np.intc)
    if is_bipartite := bool((is_odd[graph.tails] != is_odd[graph.heads]).all()):
        links = _two_factor(graph, is_odd, is_closed, report)
    elif is_in_order:
        links = _links_of(np.arange(graph.size, dtype=np.intc))
    backtracking, steps = None, _LEAST_STEPS + _STEPS_A_VERTEX * graph.size
    for attempt in count():
        if (order := _by_rotations(graph, links, is_closed, steps, attempt, report)) is not None:
            return order
        if backtracking is None:
            if not is_bipartite:
                _seek_a_crowded_set(graph, is_closed)
            backtracking = Backtracking(*(graph if is_closed else _with_an_apex(graph)))
        report("backtracking", 0)
        verdict = backtracking.run(1 + steps * _ARCS_FOR_A_ROTATION // len(graph.heads))
        if verdict:
            return _around(backtracking.links(), is_closed)
        if verdict is False:
            raise NoneExistsError("an exhaustive search of the flip graph finds none")
        links, steps = links if is_bipartite else no_links, 2 * steps
    raise AssertionError("the attempts never end")


def _links_of(path: Vertices) -> Vertices:
    """With the one link of an end first."""
    links = np.full((len(path), 2), -1, np.intc)
    links[path[1:], 0], links[path[1:-1], 1], links[path[0], 0] = path[:-1], path[2:], path[1]
    return links


def shortfall(graph: Graph, chosen: NDArray[np.bool_]) -> int:
    """How many edge ends of a 2-factor the chosen vertices lack. None of them may be neighbours.

    Each needs two, and another vertex can supply at most two.
    """
    points = np.bincount(graph.tails[chosen[graph.heads]], minlength=graph.size)
    return 0 if points[chosen].any() else int(2 * chosen.sum() - points.clip(max=2).sum())


def _refuse_if_short(graph: Graph, sets: list[NDArray[np.bool_]], is_closed: bool) -> None:
    """A path has two ends, so it may lack two."""
    for chosen in sets:
        if (lacking := shortfall(graph, chosen)) > (0 if is_closed else 2):
            raise NoneExistsError(
                f"{chosen.sum():,} objects, of which no two are neighbours, need {lacking:,} more "
                "steps to and from them than their neighbours can supply",
                chosen,
            )


def _crowded(flow: TwoFactor, side: NDArray[np.bool_], report: Report) -> NDArray[np.bool_]:
    """Complete the flow. The vertices of this side that it still reaches lack the most."""
    while flow.phase(side.view(np.uint8)):
        report("pairing neighbours", float((flow.all_links() >= 0).mean()))
    return flow.reached() & side  # type: ignore[no-any-return]


def _two_factor(
    graph: Graph, is_odd: NDArray[np.bool_], is_closed: bool, report: Report
) -> Vertices:
    """Disjoint cycles through all vertices, of which a path may be one if that will do."""
    _refuse_if_short(graph, [is_odd, ~is_odd], is_closed)
    flow = TwoFactor(*graph)
    one, other = (_crowded(flow, side, report) for side in (is_odd, ~is_odd))
    _refuse_if_short(graph, [one, other, one | other], is_closed)
    if (edges := int((flow.all_links() >= 0).sum()) // 2) < graph.size - (not is_closed):
        raise NoneExistsError(
            f"a maximum flow shows that at most {edges:,} flips can be chosen with no three at one "
            f"object, and there are {graph.size:,} objects"
        )
    flow.merge_across_squares()
    return flow.all_links()  # type: ignore[no-any-return]


def _seek_a_crowded_set(graph: Graph, is_closed: bool) -> None:
    """By the same flow on two copies of the vertices, with each edge going across both ways."""
    size = graph.size
    double = Graph.of_pairs(np.column_stack([graph.tails, graph.heads + size]), 2 * size)
    chosen = _crowded(TwoFactor(*double), np.arange(2 * size) < size, lambda *_: None)[:size]
    has_a_chosen_neighbour = np.bincount(graph.tails[chosen[graph.heads]], minlength=size) > 0
    _refuse_if_short(graph, [chosen & ~has_a_chosen_neighbour], is_closed)


def _by_rotations(
    graph: Graph, links: Vertices, is_closed: bool, steps: int, attempt: int, report: Report
) -> Vertices | None:
    """It starts at an end of a piece if there is one, and at first at a vertex of least degree."""
    ends = np.flatnonzero(links[:, 1] < 0)
    ends = ends if len(ends) else np.arange(graph.size)
    first = ends[attempt * _STRIDE % len(ends) if attempt else np.diff(graph.starts)[ends].argmin()]
    search = Rotations(*graph, links, first, attempt)
    for done in range(0, steps, _STEPS_AT_ONCE):
        if search.run(min(_STEPS_AT_ONCE, steps - done), is_closed):
            path: Vertices = search.path()
            return np.roll(path, -int(path.argmin())) if is_closed else path
        report(f"rotations, round {attempt + 1}", done / steps)
    return None


def _with_an_apex(graph: Graph) -> Graph:
    """One more vertex, next to all others. Its cycles are the graph's paths."""
    spokes = np.column_stack([np.arange(graph.size), np.full(graph.size, graph.size)])
    return Graph.of_pairs(np.vstack([graph.edges(), spokes]), graph.size + 1)


def _around(links: Vertices, is_closed: bool) -> Vertices:
    """From the vertex 0, or for a path from the apex, which is left out."""
    pairs = links.tolist()
    order = [0 if is_closed else len(pairs) - 1]
    order.append(pairs[order[0]][0])
    while len(order) < len(pairs):
        order.append(sum(pairs[order[-1]]) - order[-2])
    return np.array(order[not is_closed :], np.intc)
