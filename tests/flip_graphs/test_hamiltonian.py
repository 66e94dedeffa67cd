"""Each verdict against a brute-force search, and each cycle and witness against the graph."""

import pickle
import random
from collections import Counter
from itertools import islice

import networkx as nx
import numpy as np
import pytest
import samples
from oracles.flip_graphs import has_a_walk, is_a_walk, is_a_witness

import graywalk as gw
from graywalk.flip_graphs.graph import Graph
from graywalk.flip_graphs.hamiltonian import NoneExistsError, hamiltonian_order

SEARCHES = {True: gw.hamiltonian_cycle, False: gw.hamiltonian_path}


def verdict(code, is_closed):
    """Whether there is one. What comes with the answer is checked."""
    graph = code.graph()
    try:
        found = SEARCHES[is_closed](code, seconds=20)
    except gw.NotHamiltonianError as error:
        assert error.cause
        assert error.witness is None or is_a_witness(graph, error.witness, is_closed)
        return False
    assert is_a_walk(graph, list(found), is_closed)
    return True


@pytest.mark.parametrize("is_closed", [True, False])
def test_the_search_on_small_graphs(is_closed):
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) > 2]
    graphs += [nx.gnm_random_graph(11, 15 + seed % 7, seed) for seed in range(60)]
    for graph in [*graphs, nx.petersen_graph()]:
        ours = Graph.of_pairs(np.array(graph.edges).reshape(-1, 2), len(graph))
        try:
            order = hamiltonian_order(ours, is_closed, lambda *_: None)
        except NoneExistsError as proof:
            assert not has_a_walk(graph, is_closed)
            assert proof.witness is None or is_a_witness(graph, proof.witness.tolist(), is_closed)
        else:
            assert is_a_walk(graph, order.tolist(), is_closed)


@pytest.mark.parametrize("is_closed", [True, False])
def test_small_arrangements(is_closed):
    rng, verdicts = random.Random(0), set()
    for _ in range(60):
        normals = [[rng.randint(-2, 2), rng.randint(1, 2)] for _ in range(rng.randint(1, 5))]
        code = gw.regions(normals, [rng.randint(-1, 1) for _ in normals], gray=False)
        verdicts.add(expected := has_a_walk(code.graph(), is_closed))
        assert verdict(code, is_closed) == expected
    assert verdicts == {True, False}


def test_the_orientations_of_all_small_graphs():
    for graph in nx.graph_atlas_g()[3:53]:
        code = gw.acyclic_orientations(graph, gray=False)
        if not (is_hamiltonian := verdict(code, True)) and code.size <= 18:
            assert not has_a_walk(code.graph(), True)
        assert is_hamiltonian or not graph.edges or not nx.is_chordal(graph)


@pytest.mark.parametrize(
    ("name", "is_hamiltonian"),
    [
        *((name, True) for name in [("resonance", 5), ("D4",), ("H3",), ("F4",), ("H4",)]),
        *((name, False) for name in [("threshold", 4), ("shi", 4), ("shi", 5), ("linial", 5)]),
    ],
    ids=str,
)
def test_named_arrangements(name, is_hamiltonian):
    assert verdict(gw.regions(gw.named_arrangement(*name), gray=False), True) == is_hamiltonian


def with_a_graph():
    for code in samples.codes():
        try:
            if code.graph():
                yield code
        except gw.InputError:
            pass


@pytest.mark.parametrize("code", list(with_a_graph()), ids=repr)
def test_a_found_order_is_a_full_code(code):
    """The reversed listing is given as the order, so that a code with flips is made anew too."""
    if not verdict(code, False):
        assert code.size > 14 or not has_a_walk(code.graph(), False)
        return
    found = gw.hamiltonian_path(code)
    order = [code.index(x) for x in found][::-1]
    again = gw.hamiltonian_path(code, order=order)
    assert list(again) == list(found)[::-1] == list(pickle.loads(pickle.dumps(again)))
    assert [again.index(x) for x in again] == list(range(code.size))
    assert list(again[::-1].flips())[: code.size - 1] == list(found.flips())[: code.size - 1]


@pytest.mark.parametrize("code", [gw.permutations(4), gw.signed_permutations(3)], ids=repr)
def test_the_flips_of_quotients_are_the_same_in_a_found_order(code):
    for q in islice(gw.quotients(code), 0, None, 1 + code.size**2 // 60):
        assert list(gw.hamiltonian_path(q, order=range(q.size)).flips()) == list(q.flips())


def test_flips_and_sums_follow_a_found_cycle():
    cycle = gw.hamiltonian_cycle(gw.regions(gw.named_arrangement("D4"), gray=False))
    rows = np.array(list(cycle))
    crossed = np.nonzero(rows != np.roll(rows, -1, axis=0))[1]
    assert cycle.is_cyclic and list(cycle.flips()) == crossed[:-1].tolist()
    weights = np.arange(12) ** 2
    assert gw.maximum(cycle, None, weights=weights)[0] == (rows @ weights).max()


def test_an_update_follows_a_found_cycle_which_is_the_same_each_time():
    code = gw.regions(gw.named_arrangement("resonance", 4), gray=False)
    cycle = gw.hamiltonian_cycle(code)
    assert list(cycle) == list(gw.hamiltonian_cycle(pickle.loads(pickle.dumps(code))))

    def value(row):
        return sum(k * int(sign) for k, sign in enumerate(row))

    def update(row, crossed, before):
        return before - 2 * crossed * int(row[crossed])

    assert gw.distribution(cycle, value, update=update) == Counter(map(value, code))


def test_a_cycle_is_returned_as_it_is():
    code = gw.permutations(50)
    assert gw.hamiltonian_cycle(code) is code is gw.hamiltonian_path(code)


def test_no_time_is_no_proof():
    with pytest.raises(gw.LimitError, match="still open"):
        gw.hamiltonian_cycle(gw.regions(gw.named_arrangement("F4"), gray=False), seconds=0)


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1, 3], [0, 1, 1, 2]])
def test_a_given_order_is_checked(order):
    with pytest.raises(gw.InputError):
        gw.hamiltonian_cycle(gw.binary_strings(2), order=order)


def test_the_refusal_names_the_way_out():
    with pytest.raises(gw.NotSupersolvableError, match="hamiltonian_cycle"):
        gw.regions(gw.named_arrangement("D4"))
