"""The linear extensions of a partial order."""

from collections.abc import Sequence
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.graph import Edge, as_graph
from graywalk.code.family import Family
from graywalk.code.form import Glyph, Object
from graywalk.code.gray_code import GrayCode
from graywalk.code.permutation_form import PermutationForm
from graywalk.code.vertex_form import VertexForm
from graywalk.diagrams.rules import Orderings
from graywalk.orders.extensions import LinearExtensions
from graywalk.posets.poset import has_a_cycle, poset_of
from graywalk.public import public


@public
def linear_extensions(relations: Any) -> GrayCode:
    """The orderings in which `a` comes before `b` for each given pair `(a, b)`.

    Args:
        relations: Pairs, a directed graph, an adjacency matrix, a SageMath poset, or `{"nodes":
            ..., "edges": ...}`, which can also name elements that are in no pair. A pair `(a, a)`
            only names its element.

    Returns:
        A `GrayCode` of orderings of `code.vertices`, which is empty, with a warning, if the pairs
        have a cycle. A flip is a tuple of numbers i, each of which in turn swaps the entries i - 1
        and i. There are fewer than two on average.

    Raises:
        InputError: If a relation is no pair, or if they come as a dictionary of lists.
        LimitError: If there are more than 5,000 elements.

    >>> code = linear_extensions([("a", "c"), ("b", "c"), ("b", "d")])
    >>> ["".join(x) for x in code]
    ['abcd', 'abdc', 'bacd', 'badc', 'bdac']
    >>> list(code.flips())
    [(3,), (1, 3), (3,), (2,)]
    """
    graph = as_graph(relations, signed=False, directed=True)
    vertices = tuple(dict.fromkeys([*graph.vertices, *(end for arc in graph.edges for end in arc)]))
    limits.POSET.check(len(vertices), "the relations")
    position = {vertex: k for k, vertex in enumerate(vertices)}
    strict = [(a, b) for a, b in graph.edges if a != b]
    arcs = [(position[a], position[b]) for a, b in strict]
    poset = None if has_a_cycle(strict, "the relations") else poset_of(len(vertices), arcs)
    order, form = LinearExtensions(len(vertices), poset), _Orderings(vertices, graph.edges)
    arguments = ({"nodes": vertices, "edges": graph.edges},)
    family = Family("linear_extensions", arguments, "", order, form, "near")
    family.summary = f"{len(vertices)} elements, {len(graph.edges)} relations"  # it has no gray=
    return GrayCode(family.sequential(Orderings, range(len(vertices)), arcs))


class _Orderings(VertexForm, PermutationForm):
    signed, lowest = False, 0
    weighting = "by both"
    numbers_items_as_they_appear = rows_are_rearrangements = True

    def __init__(self, vertices: Object, relations: Sequence[Edge]) -> None:
        labels = [str(place) for place in range(len(vertices))]
        super().__init__(vertices, relations, labels, 0, Glyph("wires"))
