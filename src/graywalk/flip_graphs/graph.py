"""A graph on the vertices 0, 1 and so on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.graphs.distances import distances_from
from graywalk.engine.graphs.rows import neighbour_lists

Vertices = NDArray[np.intc]


class Graph(NamedTuple):
    """As the kernels of `engine/graphs/` take it."""

    starts: Vertices
    heads: Vertices

    @classmethod
    def of_pairs(cls, pairs: NDArray[Any], size: int) -> "Graph":
        """An edge may be given from either end, or twice."""
        return cls(*neighbour_lists(np.ascontiguousarray(pairs, np.intc).reshape(-1, 2), size))

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def tails(self) -> Vertices:
        """Beside each of the `heads`, the vertex whose neighbour it is."""
        return np.arange(self.size, dtype=np.intc).repeat(np.diff(self.starts))

    def edges(self) -> Vertices:
        """Each once, as a row with the lower end first, in order."""
        tails = self.tails
        is_upwards = tails < self.heads
        return np.column_stack([tails[is_upwards], self.heads[is_upwards]])

    def distances_from(self, source: int) -> Vertices:
        """With -1 for a vertex that cannot be reached."""
        return distances_from(source, *self)  # type: ignore[no-any-return]

    def has_edges(self, tails: NDArray[Any], heads: NDArray[Any]) -> NDArray[np.bool_]:
        arcs = np.append(self.tails.astype(np.int64) * self.size + self.heads, self.size**2)
        wanted = tails.astype(np.int64) * self.size + heads
        return arcs[np.searchsorted(arcs, wanted)] == wanted  # type: ignore[no-any-return]
