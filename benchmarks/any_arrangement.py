"""The cases that are not supersolvable. Each is timed from a fresh code, with its set-up."""

import operator
import time
from functools import cache, partial
from itertools import combinations

import networkx
import numpy as np
from measure import as_text, baseline, cones, one_core, program, speed

import graywalk as gw


def named(*name):
    return [list(row) for row in gw.named_arrangement(*name).normals]


def random_rows(count, columns, largest=9):
    return np.random.default_rng(0).integers(-largest, largest + 1, (count, columns)).tolist()


def listed(make, most=None):
    start = time.perf_counter()
    code = make() if most is None else make()[:most]
    return sum(map(len, code.blocks(packed=True))) / (time.perf_counter() - start)


def flipped(make):
    start = time.perf_counter()
    steps = sum(np.count_nonzero(block[:, 1]) for block in make().flip_blocks())
    return steps / (time.perf_counter() - start)


def counted(make):
    with one_core():
        start = time.perf_counter()
        return make().size / (time.perf_counter() - start)


def mean_step(code):
    return sum(map(len, code.flip_blocks())) / (code.size - 1)


def regions(rows, gray=False, **options):
    return partial(gw.regions, rows, gray=gray, **options)


def cases(peers):
    resonance, threshold, forty = named("resonance", 6), named("threshold", 6), random_rows(40, 6)
    for name, rows in [("resonance 6", resonance), ("threshold 6", threshold), ("D8", named("D8"))]:
        yield (
            f"{name}, by mask",
            partial(listed, regions(rows)),
            "`list`",
            partial(cones, "list", rows),
            1.5,
        )
        near, yardstick = regions(rows, "near"), ("`near`", partial(cones, "near", rows), 1)
        yield f"{name}, near order", partial(listed, near), *yardstick
        yield f"{name}, near flips", partial(flipped, near), *yardstick
    on_forty = partial(cones, "list", forty)
    yield "40 random rows in R^6, by mask", partial(listed, regions(forty)), "`list`", on_forty, 4
    measured = regions(np.random.default_rng(0).normal(size=(40, 6)), tolerance=0)
    yield (
        "40 Gaussian rows in R^6, by mask",
        partial(listed, measured),
        "`list` on the last",
        on_forty,
        2,
    )
    on_resonance = "`list` on resonance 6", partial(cones, "list", resonance)
    for name, rows, most, target in [
        ("2,000 random rows in R^3", random_rows(2000, 3, 1000), None, 0.1),
        ("24 random rows in R^10", random_rows(24, 10), None, 0.6),
        ("the first million of 30 in R^25", random_rows(30, 25), 10**6, 0.03),
    ]:
        yield f"{name}, by mask", partial(listed, regions(rows), most), *on_resonance, target
    for name, rows in [("resonance 7", named("resonance", 7)), ("threshold 6", threshold)]:
        yield (
            f"counting {name}",
            partial(counted, regions(rows)),
            "`count`",
            partial(cones, "count", rows),
            3,
        )
    visit = "`sjt visit 12`", partial(baseline, "sjt visit 12")
    for gray, order, target in [(False, "by mask", 0.5), ("near", "near order", 0.4)]:
        cube = partial(gw.acyclic_orientations, networkx.hypercube_graph(4), gray)
        yield f"orientations of the 4-cube, {order}", partial(listed, cube), *visit, target

    def search(workers):
        job = partial(gw.map_reduce, on_block=len, combine=operator.add, workers=workers)
        return speed(lambda: job(regions(threshold)()), 15_028_134)

    yield (
        "`map_reduce` over threshold 6, two threads",
        partial(search, 2),
        "one thread",
        partial(search, 1),
        1.7,
    )
    yield from nearly_dependent()
    yield from other_programs()


def nearly_dependent():
    """Floats taken as exact, whose coincidences rounding has only just broken."""
    rng = np.random.default_rng(1)
    points = rng.normal(size=(30, 3)).round(1)
    inputs = {"435 differences in R^3": np.array([p - q for p, q in combinations(points, 2)])}
    for shape in [(15, 10), (22, 8)]:
        whole = rng.integers(-3, 4, shape)
        whole[2], whole[7] = whole[0] + whole[1], whole[5] - whole[6]
        name = "{} rows in R^{} with two dependent triples".format(*shape)
        inputs[name] = whole @ rng.normal(size=(shape[1], shape[1]))
    for name, rows in inputs.items():
        ours, generic = (regions(x, tolerance=0) for x in (rows, rng.normal(size=rows.shape)))
        for job, verb in [(listed, "listing"), (counted, "counting")]:
            theirs = "Gaussian rows", partial(job, generic)
            yield f"{verb} {name}, as exact", partial(job, ours), *theirs, 0.034


def other_programs():
    """Qhull is given the zonotope's vertices, which it would otherwise have to find among 2^30."""
    rows = random_rows(30, 4)
    vertices = cache(lambda: np.asarray(regions(rows)()) @ np.array(rows))

    def qhull():
        text = as_text([[4], [len(vertices())], *vertices()])
        return program(["qconvex"], ["Fx"], text, len(vertices()))

    yield (
        "30 random rows in R^4, by mask",
        partial(listed, regions(rows)),
        "Qhull on the zonotope",
        qhull,
        "none",
    )
    grid = networkx.grid_2d_graph(4, 4)
    grid.add_edge((0, 1), (1, 2))  # nauty lists up to symmetry, so leave none
    grid.add_edge((0, 0), (2, 1))
    make = partial(gw.acyclic_orientations, grid, False)

    def nauty():
        text = networkx.to_graph6_bytes(grid, header=False).decode()
        return program(["directg", "nauty-directg"], ["-a", "-u"], text, make().size)

    yield (
        "orientations of a 4 by 4 grid with two more edges, by mask",
        partial(listed, make),
        "nauty's `directg -a`",
        nauty,
        "none",
    )
