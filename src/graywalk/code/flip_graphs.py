"""The methods of a `GrayCode` for the graph of its objects and the flips between them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.listing import Listing
from graywalk.engine.output.streaming import as_block
from graywalk.errors import InputError, brief

if TYPE_CHECKING:
    import networkx
    import scipy.sparse

    from graywalk.flip_graphs.graph import Graph

_BYTES_A_VERTEX = 300  # of its share of the table and of some ten edges, besides its row


class FlipGraphMethods:
    __slots__ = ()
    _family: Family
    _slice: range | None

    def neighbors(self: Listing, x: Iterable[Any]) -> list[Object]:
        """The objects of this code that are one flip from `x`. Nothing is listed to find them.

        >>> import graywalk as gw
        >>> gw.permutations(3).neighbors((1, 3, 2))
        [(3, 1, 2), (1, 2, 3)]
        """
        return objects_of(self._family, neighbours_in(self, row_in(self, x)[None])[1])

    def adjacency(self: Listing) -> "scipy.sparse.csr_array":
        """The flip graph on the indices, as a symmetric `scipy.sparse.csr_array` of 0 and 1.

        >>> import graywalk as gw
        >>> gw.binary_strings(2).adjacency().toarray()[0].tolist()
        [0, 1, 0, 1]
        """
        from scipy.sparse import csr_array

        graph = graph_of(self)
        ones = np.ones(len(graph.heads), np.intc)
        return csr_array((ones, graph.heads, graph.starts), shape=(graph.size, graph.size))

    def graph(self: Listing) -> "networkx.Graph":
        """The flip graph: the objects, in order, and an edge for each two that are a flip apart."""
        import networkx

        objects, edges, graph = nodes_of(self), graph_of(self).edges(), networkx.Graph()
        graph.add_nodes_from(objects)
        graph.add_edges_from(zip(*(map(objects.__getitem__, ends) for ends in edges.T.tolist())))
        return graph


def nodes_of(code: Listing) -> list[Object]:
    """The objects, if networkx can take them."""
    check_size(code, limits.GRAPH_NODES)
    objects = list(code)
    if code._family.form.repeats > 1 and any(code.count(x) > 1 for x in objects):
        raise InputError(f"objects repeat in {code!r}, so they are no nodes; use adjacency()")
    return objects


def check_size(code: Listing, limit: limits.Limit) -> None:
    if code._family.order.tree.is_counted:
        limit.check(code.size, repr(code))
    else:
        limit.check(code[: limit.most + 1].size, repr(code))


def graph_of(code: Listing) -> "Graph":
    from graywalk.flip_graphs.graph import Graph

    check_size(code, limits.FLIP_GRAPH)
    order, size = code._family.order, code.size
    needed = size * (_BYTES_A_VERTEX + order.row_type.itemsize)
    limits.require_memory(needed, f"the flip graph of {code!r}", "take a slice first")
    if size < 2:
        return Graph.of_pairs(np.zeros((0, 2)), size)
    rows = None if code._slice is None else next(code.blocks(size))
    return Graph.of_pairs(order.flip_pairs(rows), size)


def row_in(code: Listing, x: Iterable[Any]) -> Block:
    """The row of an object that must be in the code."""
    family = code._family
    row = family.find(x := family.form.as_object(x))
    if row is None or not (code._slice is None or family.order.index(row) in code._slice):
        raise InputError(f"{brief(x)} is not in {code!r}")
    return np.array(row, family.order.dtype)


def neighbours_in(code: Listing, rows: Block) -> tuple[NDArray[Any], Block]:
    """As `Order.neighbours`, but only those in the code."""
    tails, found = code._family.order.neighbours(rows)
    is_kept = are_in_slice(code, found)
    return tails[is_kept], found[is_kept]


def are_in_slice(code: Listing, rows: Block) -> NDArray[np.bool_]:
    """Of listed rows."""
    if code._slice is None or not len(rows):
        return np.ones(len(rows), bool)
    indices = code._family.order.indices(rows).tolist()
    return np.array([index in code._slice for index in indices], bool)


def objects_of(family: Family, rows: Block) -> list[Object]:
    return list(family.form.objects(iter([as_block(rows)][: len(rows)])))
