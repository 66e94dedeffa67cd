"""Input that lies next to the tuned cases: crowded floats, a bad basis, products and long rows."""

import itertools
import random
from functools import partial

import networkx
import numpy as np
import outputs
from any_arrangement import counted, listed, regions
from matrix import name_of
from measure import one_core, speed
from scipy.linalg import expm
from scipy.optimize import linprog

import graywalk as gw


def krylov(steps):
    """The columns of B, AB, AAB and so on, for a random stable system with two inputs."""
    rng = np.random.default_rng(0)
    drift = rng.normal(size=(6, 6))
    drift -= (np.linalg.eigvals(drift).real.max() + 0.5) * np.eye(6)
    inputs = rng.normal(size=(6, 2))
    return np.vstack([(expm(0.1 * k * drift) @ inputs).T for k in range(steps)])


def crowded_floats():
    for name, rows, targets in [
        ("40 columns A^k B", krylov(20), (0.25, 0.5)),
        ("100 columns A^k B", krylov(50), ("none", "none")),
        ("40 rows of Vandermonde", np.vander(np.linspace(0, 1, 40), 6), ("none", "none")),
    ]:
        gaussian = np.random.default_rng(0).normal(size=rows.shape)
        ways = ("", {}), (", `tolerance=0`", {"tolerance": 0})
        for (way, options), target in zip(ways, targets):
            ours, theirs = (partial(listed, regions(x, **options), 10**6) for x in (rows, gaussian))
            yield name + way, ours, "Gaussian rows", theirs, target


def scrambled(rows):
    """In another basis of the same lattice, with entries above 2^20."""
    rng, rows = np.random.default_rng(0), np.array(rows, object)
    while np.abs(rows).max() < 2**20:
        i, j = rng.choice(rows.shape[1], 2, replace=False)
        rows[:, i] += int(rng.integers(-3, 4)) * rows[:, j]
    return rng.permutation(rows).tolist()


def small_parts():
    rng = np.random.default_rng(0)
    inputs = [(rng.normal(size=(10, 3)), rng.normal(size=10) / 2) for _ in range(200)]

    def list_each():
        for normals, offsets in inputs:
            list(gw.regions(normals, offsets, within=gw.box([-1] * 3, 1)).blocks())

    def solve_each():
        for normals, _ in inputs:
            linprog(normals[0], normals, np.ones(10), bounds=(-1, 1))

    ours, theirs = (partial(speed, job, len(inputs)) for job in (list_each, solve_each))
    yield "a part of 10 float planes in R^3", ours, "one `linprog`", theirs, 1


def on_one_core(job):
    with one_core():
        return speed(job)


def by_symmetry():
    plain = list(itertools.permutations(range(1, 7)))
    ours, theirs = (partial(counted, regions(rows)) for rows in (scrambled(plain), plain))
    yield "counting 720 permutations in a scrambled basis", ours, "the plain basis", theirs, 0.5
    cube = partial(gw.acyclic_orientations, networkx.hypercube_graph(4), False)
    yield (
        "counting the orbits of the 4-cube's orientations",
        partial(on_one_core, lambda: gw.orbits(cube()).size),
        "counting the orientations",
        partial(on_one_core, lambda: cube().size),
        0.033,
    )
    star = networkx.star_graph(3000)
    for name, job in {
        "`flat_counts` of E8": lambda: gw.named_arrangement("E8").flat_counts,
        "the f-vector of 40 coordinate planes": lambda: coordinate_planes(40).f_vector,
        "the symmetries of 300 coordinate planes": lambda: coordinate_planes(300).symmetries.order,
        "counting the orbits of a star with 3,000 leaves": lambda: (
            gw.orbits(gw.acyclic_orientations(star)).size
        ),
    }.items():
        yield name, partial(on_one_core, job), "one `linprog`", one_program, "none"


def coordinate_planes(count):
    return gw.Arrangement(np.eye(count, dtype=int))


def one_program():
    return speed(partial(linprog, [1, 1], [[-1, 0], [0, -1]], [0, 0]))


def samples():
    for side in 5, 7:
        code = gw.linear_extensions(networkx.grid_2d_graph(side, side).edges)
        draw = random.Random(0)
        indices = [draw.randrange(code.size) for _ in range(1000)]
        ours = partial(speed, partial(code.take, indices), len(indices))
        name = f"`take` on the extensions of the {side} by {side} grid"
        yield name, ours, "one `linprog`", one_program, "none"


def long_rows():
    for code, output, target in [
        (gw.combinations(30, 15), outputs.blocks, 2),
        (gw.multiset_permutations("aaaabbbbccccdddd"), outputs.blocks, 1.5),
        (gw.triangulations(16), outputs.blocks, 0.4),
        (gw.symmetric_triangulations(14), outputs.blocks, 0.2),
        (gw.two_colored_trees(11), outputs.blocks, 0.2),
        (gw.rectangulations(12), outputs.blocks, 0.15),
        (gw.rectangulations(11, generic=True), outputs.blocks, 0.15),
        (gw.symmetric_triangulations(14), outputs.flip_blocks, 0.8),
        (gw.signed_permutations(9, "3142"), outputs.blocks, 0.25),
    ]:
        name = f"`{name_of(code)}`, {output.__name__.replace('_', ' ')}"
        yield name, partial(output, code), *outputs.sjt_visit, target


def cases(_):
    for group in crowded_floats, small_parts, by_symmetry, samples, long_rows:
        yield from group()
