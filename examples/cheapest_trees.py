"""The cheapest ways to connect towns if no town may have more than two or three links.

The towns are made up. Kruskal's method finds the cheapest tree, but cannot limit its degrees.
"""

import networkx
import numpy as np

import graywalk as gw

_SPOTS = np.random.default_rng(5).random((4, 4, 2)) * 0.8 + np.indices((4, 4)).transpose(1, 2, 0)
LINKS = networkx.grid_2d_graph(4, 4)
LINKS.add_edges_from(((i, j), (i + 1, j + 1)) for i in range(3) for j in range(3))
COSTS = {(u, v): round(100 * np.linalg.norm(_SPOTS[u] - _SPOTS[v])) for u, v in LINKS.edges}


def within_degree(costs, most):
    """A link's weight is a vector with a 1 for each of its ends, so the sum has the degrees."""
    trees = gw.spanning_trees(list(costs))
    ends = [[town in link for town in trees.vertices] for link in trees.edges]
    return trees.where(np.array(ends, int), at_most=[most] * len(trees.vertices))


def cheapest(costs=COSTS, most=3, how_many=3):
    return gw.smallest(within_degree(costs, most), None, how_many, weights=costs)


if __name__ == "__main__":
    print(f"{gw.spanning_trees(LINKS).size:,} trees in all")
    for most in (3, 2):
        found = ", ".join(str(cost) for cost, _ in cheapest(most=most))
        print(
            f"{within_degree(COSTS, most).size:,} with degrees up to {most}, costing {found}, ..."
        )
