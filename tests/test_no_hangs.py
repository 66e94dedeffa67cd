"""Ctrl-C stops any call, and a limit refuses before the work."""

import math
import random
import signal
import subprocess
import sys
import time
from itertools import combinations

import networkx
import pytest

import graywalk as gw

SET_UP = """
import graywalk as gw, networkx, sys
def grid(n):
    return [(u, v, -1 if u[0] == v[0] else 1) for u, v in networkx.grid_2d_graph(n, n).edges]
long_pattern = [[1, 30, *range(2, 30)]]
gw.permutations(3, "231"), gw.regions([[1]]), gw.map_reduce
print(flush=True)
try:
    {}
except KeyboardInterrupt:
    sys.exit(7)
"""
ENDLESS = [
    "sum(1 for _ in gw.signed_acyclic_orientations(grid(14), gray=False))",
    "sum(1 for _ in gw.permutations(60, long_pattern))",
    "sum(1 for _ in gw.permutations(70, long_pattern))",
    "gw.map_reduce(gw.permutations(60, long_pattern), len, max)",
    "gw.elimination_trees(networkx.cycle_graph(1500), gray=False)[10**10]",
    "[gw.hamiltonian_cycle(gw.regions(gw.named_arrangement('E7'), gray=False)) for _ in range(99)]",
]


@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c(call):
    with subprocess.Popen([sys.executable, "-c", SET_UP.format(call)], stdout=-1) as process:
        try:
            process.stdout.readline()
            time.sleep(0.7)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=20) == 7  # far more than is needed, for a busy machine
        finally:
            process.kill()


AT_EACH_LOCK = """
import itertools, signal, sys, threading
import graywalk as gw

LOCKS = type(threading.Lock()), type(threading.RLock())


def interrupt_at(wanted):
    taken = itertools.count()

    def watch(frame, event, function):
        is_lock = event == "c_return" and isinstance(function.__self__, LOCKS)
        if is_lock and function.__name__ in ("acquire", "__enter__") and next(taken) == wanted:
            signal.raise_signal(signal.SIGINT)

    return watch


def search():
    gw.map_reduce(gw.permutations(8), len, max, workers=2, rows=500)


search()
for wanted in range(60):
    sys.setprofile(interrupt_at(wanted))
    try:
        search()
    except KeyboardInterrupt:
        print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    sys.setprofile(None)
"""


def test_ctrl_c_just_after_a_lock_is_taken():
    """If that lock stayed taken, a worker would wait for it for ever, and we for the worker."""
    output = subprocess.check_output([sys.executable, "-c", AT_EACH_LOCK], timeout=30)
    assert output.split() == [b"True"] * 60


def test_the_first_orientation_of_a_large_signed_grid():
    edges = [(u, v, -1 if sum(u) % 3 else 1) for u, v in networkx.grid_2d_graph(9, 9).edges]
    code = gw.signed_acyclic_orientations(edges, gray=False)
    assert code[0] in code


def random_tree(n):
    draw = random.Random(0).randrange
    return [(draw(v), v) for v in range(1, n)]


def test_elimination_trees_need_no_count_near_the_start():
    code = gw.elimination_trees(random_tree(60))
    assert list(code[65534:65538])[2] == code[65536] and code.index(code[200_000]) == 200_000
    with pytest.raises(gw.LimitError, match="connected subgraphs"):
        len(code)


def test_counting_elimination_trees_of_long_graphs():
    assert gw.elimination_trees(networkx.path_graph(200)).size == math.comb(400, 200) // 201
    assert gw.elimination_trees(networkx.cycle_graph(200), False).size == math.comb(398, 199)


def by_ranks(hyperedges, seed):
    ranks = random.Random(seed).sample(range(100), 100)
    return tuple(max(edge, key=ranks.__getitem__) for edge in hyperedges)


@pytest.mark.parametrize("gray", [False, "near"])
def test_a_far_orientation_is_refused(gray):
    edges = list(networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(6, 6)).edges)
    heads = by_ranks(edges, 1)
    far = tuple((u + v - head, head) for (u, v), head in zip(edges, heads))
    with pytest.raises(gw.LimitError, match="walk"):
        gw.acyclic_orientations(edges, gray=gray).index(far)


def test_other_far_objects_are_refused():
    windows = [range(k, k + size) for k in range(50) for size in (2, 3)]
    halves = tuple(
        None if v == 31 else (v + 1 & ~(2 * (b := v + 1 & -v - 1) - 1) | 2 * b) - 1
        for v in range(63)
    )
    for code, far in [
        (gw.hypergraph_orientations(windows), by_ranks(windows, 1)),
        (gw.elimination_trees(networkx.path_graph(63)), halves),
        (gw.signed_permutations(20, "3142"), tuple(range(-20, 0))),
    ]:
        assert far in code
        with pytest.raises(gw.LimitError, match="walk"):
            code.index(far)
    with pytest.raises(gw.LimitError, match="walk"):
        gw.hypergraph_orientations(windows)[10**14]


def test_the_largest_reflection_groups():
    assert gw.reflection_group("A99").size == math.factorial(100)
    with pytest.raises(gw.LimitError, match="positive roots"):
        gw.reflection_group("A100")


def avoids_321(p):
    return not any(a > b > c for a, b, c in combinations(p, 3))


def test_a_users_language_is_not_told_to_use_gray():
    with pytest.raises(gw.NotZigzagError) as caught:
        list(gw.zigzag(5, avoids_321))
    assert "gray" not in str(caught.value) and caught.value.way_out in str(caught.value)
