"""Check a claim on every chordal graph of a graph6 stream: `orientation_distances.py [FILE | -]`.

Count the acyclic orientations by the number of arcs in which they differ from the first. The claim
is that the counts are the coefficients of the product of 1 + q + ... + q^e over the exponents e.
Without a file, it takes all graphs on six vertices.
"""

import itertools
import sys
import time

import networkx as nx
import numpy as np

import graywalk as gw

GRAPHS = [graph for graph in nx.graph_atlas_g() if len(graph) == 6]


def predicted(graph):
    normals = nx.incidence_matrix(graph, oriented=True).T.toarray()
    counts = [1]
    for exponent in gw.Arrangement(normals).exponents:
        counts = np.convolve(counts, [1] * (exponent + 1))
    return list(counts)


def counted(graph):
    code = gw.acyclic_orientations(graph)
    counts = gw.distribution(code, "distance")
    return [counts[distance] for distance in range(len(code.edges) + 1)]


def counted_by_trial(graph):
    """Try every orientation, as the first with some arcs turned round."""
    first = gw.acyclic_orientations(graph)[0]
    counts = [0] * (len(first) + 1)
    for ways in itertools.product((1, -1), repeat=len(first)):
        arcs = nx.DiGraph([arc[::way] for arc, way in zip(first, ways)])
        counts[ways.count(-1)] += nx.is_directed_acyclic_graph(arcs)
    return counts


def our_way(graphs=GRAPHS, count=counted):
    """The number of chordal graphs, and those for which the claim fails."""
    chordal, failures = 0, []
    for graph in graphs:
        try:
            counts = count(graph)
        except gw.NotSupersolvableError:
            continue
        chordal += 1
        if counts != predicted(graph):
            failures.append(graph)
    return chordal, failures


def usual_way(graphs=GRAPHS):
    return our_way(graphs, counted_by_trial)


if __name__ == "__main__":
    ways = {"graywalk": our_way, "trying every orientation": usual_way}
    if sys.argv[1:]:
        ways = {"graywalk": lambda: our_way(gw.read_graphs(sys.argv[1]))}
    for name, way in ways.items():
        start = time.perf_counter()
        chordal, failures = way()
        seconds = time.perf_counter() - start
        print(f"{name}: {chordal} chordal graphs, {len(failures)} failures, in {seconds:.2f} s")
        for graph in failures:
            print(list(graph.edges))
