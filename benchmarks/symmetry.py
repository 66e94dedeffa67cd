"""Counts by symmetry on one core, from plain normals. `flats.c` is given the group."""

import shutil
import subprocess
import time
from collections import deque
from functools import partial
from unittest import mock

import networkx as nx
import numpy as np
from any_arrangement import counted, named, regions
from measure import as_text, compiled, one_core, speed

import graywalk as gw
from graywalk.arrangements.counting import by_symmetry

DIRECTG = shutil.which("directg") or shutil.which("nauty-directg")


def flats(rows, generators):
    text = as_text([(len(rows), len(rows[0])), *rows, [len(generators)], *generators])
    command, start = [compiled("flats")], time.perf_counter()
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    return int(done.stdout.split("count=")[1]) / (time.perf_counter() - start)


def yardstick(rows):
    return partial(
        flats, rows, [images for images, _ in gw.Arrangement(rows).symmetries.generators]
    )


def on_threads(rows, workers):
    return speed(lambda: gw.characteristic_polynomial(gw.Arrangement(rows), workers=workers))


def orbits(make):
    """Whole jobs a second, since the yardsticks count other things."""
    with one_core():
        return speed(lambda: deque(gw.orbits(make()).blocks(), maxlen=1))


def directg(graph):
    """With -u it writes nothing, as we do not."""
    text, start = nx.to_graph6_bytes(graph, header=False), time.perf_counter()
    subprocess.run([DIRECTG, "-a", "-u"], input=text, capture_output=True, check=True)
    return 1 / (time.perf_counter() - start)


def best_of(times, job):
    return max(job() for _ in range(times))


def seconds_inverted(job, size):
    return job() / size


def without_symmetry(shape):
    """Rates for random rows: as they are counted, and with no group sought."""
    rows = np.random.default_rng(0).integers(-2, 3, shape)
    rows[:, 0] |= 1
    usual = partial(best_of, 5, partial(counted, regions(rows)))

    def unsought():
        with mock.patch.object(by_symmetry, "by_symmetry", return_value=None):
            return usual()

    return usual, "the same with no group sought", unsought


def cases(peers):
    # The last two are the least for which a group is sought, so that is where it costs most.
    for shape in ((20, 5), (64, 7), (200, 5)):
        name = "counting {} random planes in R^{}".format(*shape)
        yield name, *without_symmetry(shape), 0.9
    for n, target in ((8, 1), (9, 2)):
        for name in ("resonance", "threshold"):
            ours = partial(counted, regions(rows := named(name, n)))
            yield f"counting {name} {n}", ours, "`flats.c`", yardstick(rows), target
    resonance = partial(seconds_inverted, yardstick(named("resonance", 8)), 419_172_756_930)
    for name, size in (("E8", 696_729_600), ("D12", 2**11 * int(np.prod(range(1, 13))))):
        ours = partial(seconds_inverted, partial(counted, regions(named(name))), size)
        yield f"counting {name} from its normals", ours, "`flats.c` on resonance 8", resonance, 1
    for name in ("resonance", "threshold"):
        two, one = (partial(on_threads, named(name, 9), workers) for workers in (2, 1))
        yield f"counting {name} 9 on two threads", two, "one thread", one, 1.7
    ours = partial(orbits, regions(rows := named("threshold", 8)))
    counting = partial(seconds_inverted, yardstick(rows), 17_561_539_552_946)
    yield "orbits of threshold 8, with sizes", ours, "`flats.c` counting it", counting, 0.5
    graphs = {"3 by 5 grid": nx.grid_2d_graph(3, 5), "Petersen graph": nx.petersen_graph()}
    for name, graph in graphs.items() if DIRECTG else ():
        ours = partial(best_of, 5, partial(orbits, partial(gw.acyclic_orientations, graph, False)))
        theirs = partial(best_of, 5, partial(directg, graph))
        yield f"orbits of orientations of the {name}", ours, "`directg -a`", theirs, 1
