"""Flip graphs, Hamiltonian cycles, diameters and Cambrian lattices, on one core."""

from contextlib import suppress
from functools import partial
from unittest.mock import patch

import networkx
import numpy as np
from measure import speed
from scipy.sparse import csgraph, csr_array

import graywalk as gw

_SAGE_ON_E7 = 28.0  # seconds, as SageMath took on another machine
_PART = 50_000  # of the objects, that a Python loop is timed on


def flipped_diagonals(diagonals):
    corners = len(diagonals) + 3
    near = {v: {(v + 1) % corners, (v - 1) % corners} for v in range(corners)}
    for a, b in diagonals:
        near[a].add(b)
        near[b].add(a)
    for k, (a, b) in enumerate(diagonals):
        yield tuple(sorted((*diagonals[:k], *diagonals[k + 1 :], tuple(sorted(near[a] & near[b])))))


def crossed(signs):
    return ((*signs[:k], -sign, *signs[k + 1 :]) for k, sign in enumerate(signs))


def jumped(p, index):
    for k, value in enumerate(p):
        rest = p[:k] + p[k + 1 :]
        for places in range(k - 1, -1, -1), range(k + 1, len(p)):
            for at in places:
                if p[at] > value:
                    break
                if (other := (*rest[:at], value, *rest[at:])) in index:
                    yield other
                    break


def in_python(make, neighbours):
    """Nodes a second. The neighbours of only some are sought, and that time is scaled up."""
    index, code = {}, make()
    indexing = 1 / speed(lambda: index.update(zip(code, range(code.size))))
    part = list(index)[:: 1 + code.size // _PART]

    def seek():
        return [[index[y] for y in neighbours(x, index) if y in index] for x in part]

    return code.size / (indexing + code.size / speed(seek, len(part)))


def on_one_core(job, work=1):
    with patch("graywalk.jobs.workers.cores", lambda: 1):
        return speed(job, work)


def with_a_flow(make):
    """The flow whose value says whether there is a 2-factor."""
    graph = make().adjacency().tocoo()
    size = graph.shape[0]
    is_odd = csgraph.shortest_path(graph, indices=0, unweighted=True) % 2 == 1
    odd, even, across = np.flatnonzero(is_odd), np.flatnonzero(~is_odd), is_odd[graph.row]
    tails = np.concatenate([graph.row[across], np.full(len(odd), size), even])
    heads = np.concatenate([graph.col[across], odd, np.full(len(even), size + 1)])
    room = np.concatenate([np.ones(across.sum(), np.intc), np.full(size, 2, np.intc)])
    network = csr_array((room, (tails, heads)), shape=(size + 2, size + 2))
    return csgraph.maximum_flow(network, size, size + 1)


def decide(make):
    with suppress(gw.NotHamiltonianError):
        gw.hamiltonian_cycle(make())


def named(*name):
    return lambda: gw.regions(gw.named_arrangement(*name), gray=False)


def cases(peers):
    loop = "a Python loop with a `dict`"
    for name, make, neighbours in [
        ("`triangulations(12)`", lambda: gw.triangulations(12), lambda x, _: flipped_diagonals(x)),
        ("the separable permutations of 10", lambda: gw.permutations(10, ["2413", "3142"]), jumped),
        ("resonance 6", named("resonance", 6), lambda x, _: crossed(x)),
    ]:
        ours = partial(on_one_core, lambda make=make: make().adjacency(), make().size)
        yield f"`adjacency` of {name}", ours, loop, partial(in_python, make, neighbours), 30
    for code in gw.permutations(8), gw.triangulations(10):
        edges = list(code.graph().edges)
        theirs = partial(speed, lambda edges=edges: networkx.Graph().add_edges_from(edges))
        name = f"`graph` of `{repr(code)[10:-1]}`"
        yield name, partial(on_one_core, code.graph), "`add_edges_from`", theirs, 0.7
    for name in [("resonance", 5), ("H4",), ("E6",), ("resonance", 6)]:
        ours = partial(on_one_core, partial(decide, named(*name)))
        theirs = partial(on_one_core, partial(with_a_flow, named(*name)))
        title = f"a cycle, or a proof of none: {' '.join(map(str, name))}"
        yield title, ours, "`adjacency` and SciPy's flow", theirs, 0.1
    code = gw.triangulations(11)
    some = partial(
        csgraph.shortest_path, code.adjacency(), "D", unweighted=True, indices=range(100)
    )
    ours, theirs = (
        partial(on_one_core, partial(gw.diameter, code)),
        partial(speed, some, 100 / code.size),
    )
    yield "the diameter of `triangulations(11)`", ours, "SciPy, from every node", theirs, 50
    ours = partial(on_one_core, lambda: gw.quotient(gw.reflection_group("E7"), "cambrian").graph())
    yield "E7's Cambrian lattice and graph", ours, "SageMath", lambda: 1 / _SAGE_ON_E7, 100
