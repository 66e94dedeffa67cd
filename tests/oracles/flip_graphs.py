"""Hamiltonian cycles and their absence, from the definitions."""


def has_a_walk(graph, is_closed):
    """By the subsets that a path can cover, as Held and Karp do. Two nodes close on their edge."""
    nodes = list(graph)
    if len(nodes) < 2:
        return not is_closed
    paths = {(frozenset([v]), v) for v in (nodes[:1] if is_closed else nodes)}
    for _ in nodes[1:]:
        paths = {(seen | {w}, w) for seen, v in paths for w in graph[v] if w not in seen}
    return any(not is_closed or nodes[0] in graph[v] for _, v in paths)


def is_a_walk(graph, objects, is_closed):
    steps = zip(objects, objects[1:] + objects[:is_closed])
    has_each_once = len(objects) == len(graph) and set(objects) == set(graph)
    return has_each_once and all(graph.has_edge(*step) for step in steps)


def is_a_witness(graph, witness, is_closed):
    chosen = set(witness)
    if len(chosen) < len(witness) or any(w in chosen for v in chosen for w in graph[v]):
        return False
    points = sum(min(2, len(chosen.intersection(graph[v]))) for v in graph)
    return points < 2 * len(chosen) - (0 if is_closed else 2)
