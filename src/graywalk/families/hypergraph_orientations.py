"""Hypergraphs, as in part V of "Combinatorial generation via permutation languages"."""

from typing import Any

from graywalk.arguments import gray_alone
from graywalk.arrangements.graphs.hypergraphs import as_hypergraph, hyperfect_elimination
from graywalk.code.family import Family
from graywalk.code.form import Glyph
from graywalk.code.gray_code import GrayCode
from graywalk.code.vertex_form import VertexForm
from graywalk.errors import ANY_ORDER, NotSupersolvableError, brief_list
from graywalk.orders.pair_flips import Heads
from graywalk.public import public


@public
def hypergraph_orientations(hyperedges: Any, gray: bool = True) -> GrayCode:
    """The acyclic orientations of a hypergraph, with one `PairFlip` a step.

    Each hyperedge gets a head, such that some ranking of the vertices puts every head on top of its
    hyperedge.

    Args:
        hyperedges: Sequences or sets of vertices, or a hypergraph from XGI or HyperNetX.
        gray: False to take any hypergraph, in any order and without flips.

    Returns:
        A `GrayCode`. An object has the head of each of `code.edges`.

    Raises:
        NotSupersolvableError: If `gray` is true and there is no hyperfect elimination order. Its
            witness is the vertices that cannot be removed.

    >>> list(hypergraph_orientations([{1, 2}, {1, 2, 3}]))
    [(1, 1), (1, 3), (2, 3), (2, 2)]
    """
    (vertices, edges), gray = as_hypergraph(hyperedges), gray_alone(gray)
    position = {vertex: k for k, vertex in enumerate(vertices)}
    numbered = [[position[vertex] for vertex in edge] for edge in edges]
    ordering = hyperfect_elimination(len(vertices), numbered)
    witness = tuple(vertices[k] for k in sorted(set(position.values()) - set(ordering)))
    if gray and witness:
        plain = "the hypergraph has no hyperfect elimination order"
        evidence = f"none of the vertices {brief_list(witness)} may go last"
        raise NotSupersolvableError(f"{plain}: {evidence}", witness, ANY_ORDER)
    order = Heads(len(vertices), numbered, None if witness else ordering)
    labels = [" ".join(map(str, edge)) for edge in edges]
    form = VertexForm(vertices, edges, labels, 0, Glyph("table", marks=edges))
    arguments, summary = ({"nodes": vertices, "edges": edges}, gray), f"{len(edges)} hyperedges"
    return GrayCode(Family("hypergraph_orientations", arguments, summary, order, form, gray))
