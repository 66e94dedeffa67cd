"""Acyclic orientations: the regions of a graphic or signed graphic arrangement."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from graywalk.arguments import GRAY_IF_POSSIBLE, Gray, gray_or_near
from graywalk.arrangements.graphs.graph import Edge, as_graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.parts.fixed_arcs import OrientationsExtending
from graywalk.code.extras import OnGraph
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.order import Row
from graywalk.code.sign_forms import SideForm
from graywalk.code.vertex_form import vertex_word
from graywalk.engine.output.alphabet import Alphabet
from graywalk.orders.regions.choice import order_of_regions
from graywalk.posets.poset import has_a_cycle
from graywalk.public import public


@public
def acyclic_orientations(
    graph: Any, gray: bool | str = GRAY_IF_POSSIBLE, fixed: Any = None
) -> GrayCode:
    """The ways to direct a graph's edges without making a cycle.

    Args:
        graph: A networkx, igraph or SageMath graph, an iterable or data frame of edges, a
            dictionary of neighbours, or an adjacency matrix.
        gray: True to reverse one arc a step, which needs a chordal graph. For any graph, False
            gives some order without flips, and "near" reverses few arcs a step.
        fixed: Arcs `(u, v)` with which each orientation must stay acyclic. They need not be edges.
            Then `gray` is False, unless you give "near".

    Returns:
        A `GrayCode`. An object has one arc `(u, v)` for each of `code.edges`, and a flip is the
        index of an edge.

    Raises:
        NotSupersolvableError: If `gray` is true and the graph is not chordal. Its witness is a
            cycle without a chord.
        InputError: If an edge is a loop, or is no pair.

    >>> list(acyclic_orientations([("a", "b"), ("b", "c")]))[:2]
    [(('a', 'b'), ('b', 'c')), (('a', 'b'), ('c', 'b'))]
    >>> list(acyclic_orientations(["ab", "bc"], gray=False, fixed=["ab", "ca"]))
    [(('a', 'b'), ('c', 'b'))]
    """
    return _code("acyclic_orientations", _Arcs, graph, gray_or_near(gray, fixed is not None), fixed)


@public
def signed_acyclic_orientations(graph: Any, gray: bool | str = True) -> GrayCode:
    """The acyclic orientations of a signed graph, with one edge changed a step.

    Args:
        graph: Edges `(u, v, s)`, or a graph whose edges have the attribute `sign`. Such an edge is
            the hyperplane `x_v = s·x_u`.
        gray: True for one flip a step. False for any order, without flips. "near" for few flips a
            step.

    Returns:
        A `GrayCode`. For each edge, an object has the pair `(a, b)` of signs with `a·x_u + b·x_v >
        0`. A flip is the index of an edge.

    Raises:
        NotSupersolvableError: If `gray` is true and those hyperplanes are not supersolvable.
        InputError: If an edge has no sign, or is a positive loop.

    >>> list(signed_acyclic_orientations([(0, 1, 1), (1, 2, -1)]))[:2]
    [((-1, 1), (1, 1)), ((-1, 1), (-1, -1))]
    """
    return _code("signed_acyclic_orientations", _HalfEdges, graph, gray_or_near(gray))


def _code(
    name: str, kind: type["_Orientations"], graph: Any, gray: Gray, fixed: Any = None
) -> GrayCode:
    arrangement = GraphicArrangement(as_graph(graph, kind.signed), kind.signed)
    form, summary = kind(arrangement), f"{arrangement.width} edges"
    arguments: tuple[Any, ...] = {"nodes": form.vertices, "edges": form.edges}, gray
    if fixed is None:
        order = order_of_regions(arrangement, gray)
    else:
        arcs = _without_a_diagonal(as_graph(fixed, signed=False, directed=True).edges)
        order = order_of_regions(OrientationsExtending(arrangement, arcs), gray)
        has_a_cycle(arcs, "the fixed arcs")
        arguments, summary = (*arguments, arcs), f"{summary}, {len(arcs)} fixed arcs"
    return GrayCode(Family(name, arguments, summary, order, form, gray))


def _without_a_diagonal(arcs: tuple[Edge, ...]) -> tuple[Edge, ...]:
    """A partial order has a loop at each of its elements. Any other loop is a cycle."""
    proper, loops = tuple(a for a in arcs if a[0] != a[1]), {u for u, v in arcs if u == v}
    return proper if proper and all(loops.issuperset(arc) for arc in proper) else arcs


class _Orientations(SideForm, OnGraph):
    signed: bool
    separator = " "

    def __init__(self, arrangement: GraphicArrangement) -> None:
        super().__init__(arrangement.width, glyph="graph")
        self.vertices, self.edges = arrangement.vertices, arrangement.edges

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        return [self.edges]

    def labels(self) -> list[str]:
        return [f"{edge[0]}->{edge[1]}" for edge in self.edges]

    @staticmethod
    def _by_column(against: list[Any], along: list[Any]) -> Alphabet:
        """The symbols for the row values -1 and 1. The one for 0 is never used."""
        symbols = [None] * (3 * len(along))
        symbols[0::3], symbols[1::3], symbols[2::3] = against, along, along
        return Alphabet(symbols, lowest=-1, stride=3)


class _Arcs(_Orientations):
    signed = False

    def caption(self, row: Row) -> str:
        """With no quotes around a user's names."""
        return " ".join(f"{u}->{v}" for u, v in self.decode(row))

    def hyperplane_name(self, column: int) -> str:
        """The arc that holds on the positive side."""
        return "{}->{}".format(*self.edges[column])

    @cached_property
    def alphabet(self) -> Alphabet:
        return self._by_column([(v, u) for u, v in self.edges], list(self.edges))

    @cached_property
    def words(self) -> Alphabet:
        word = {vertex: vertex_word(vertex) for vertex in self.vertices}
        arcs = [f"{word[u]}->{word[v]}" for u, v in self.alphabet.symbols]
        return self.alphabet._replace(symbols=arcs)


class _HalfEdges(_Orientations):
    signed = is_written_in_signs = True

    @cached_property
    def alphabet(self) -> Alphabet:
        return self._by_column(*([(-s * b, b) for _, _, s in self.edges] for b in (-1, 1)))

    @cached_property
    def words(self) -> Alphabet:
        pairs = ["".join("+" if half > 0 else "-" for half in ab) for ab in self.alphabet.symbols]
        return self.alphabet._replace(symbols=pairs)
