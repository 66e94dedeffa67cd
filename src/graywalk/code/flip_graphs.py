"""The graph of a code's objects and the flips between them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from graywalk import limits
from graywalk.code.family import Family
from graywalk.errors import InputError

if TYPE_CHECKING:
    import networkx


def flip_graph(code: Any, family: Family, rows_of: Callable[[Any], Any]) -> "networkx.Graph":
    import networkx

    limits.GRAPH_NODES.check(code.size, repr(code))
    if family.form.repeats > 1:
        raise InputError(f"objects repeat in {code!r}, so they are no nodes; use their positions")
    rows = rows_of(code)
    key_of: Any = tuple if rows.dtype.hasobject else np.ndarray.tobytes
    nodes = dict(zip(map(key_of, rows), code))
    graph = networkx.Graph()
    graph.add_nodes_from(nodes.values())
    for row, x in zip(rows, nodes.values()):
        keys = map(key_of, family.order.neighbours_from_one_end(row))
        graph.add_edges_from((x, nodes[key]) for key in keys if key in nodes)
    return graph
