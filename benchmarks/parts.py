"""Regions in a box, points and walls, fixed arcs and linear extensions. Set-up is included."""

import time
from functools import cache, partial
from itertools import islice

import networkx
import numpy as np
from any_arrangement import counted
from measure import baseline, one_core, speed
from scipy.optimize import linprog

import graywalk as gw

_rng = np.random.default_rng(0)
NORMALS, OFFSETS = _rng.normal(size=(128, 4)), _rng.normal(size=128)
FIVE_PERCENT, A_THOUSAND = 0.5, 0.073  # half the side of a box that keeps so many regions


def layer(reach=None):
    return gw.regions(NORMALS, OFFSETS, False, within=reach and gw.box([-reach] * 4, reach))


def rate(make, output="blocks", most=None):
    with one_core():
        start = time.perf_counter()
        code = make() if most is None else make()[:most]
        return sum(map(len, getattr(code, output)())) / (time.perf_counter() - start)


def random_poset(points=20, density=0.2):
    rng = np.random.default_rng(1)
    pairs = [(a, b) for b in range(points) for a in range(b) if rng.random() < density]
    return {"nodes": range(points), "edges": pairs}


def one_region(method):
    """After the first, which prepares the kernel."""
    regions = list((code := layer())[:2000])[::40]
    getattr(code, method)(regions[0])
    return speed(lambda: list(map(getattr(code, method), regions)), len(regions))


def one_linear_program():
    signs = np.array(layer()[0])
    rows = np.column_stack([-signs[:, None] * NORMALS, np.linalg.norm(NORMALS, axis=1)])
    solve = partial(linprog, -np.eye(5)[-1], rows, -signs * OFFSETS, bounds=(-1e3, 1e3))
    return speed(lambda: [solve() for _ in range(20)], 20)


def cases(peers):
    whole = "`blocks` of the whole", cache(partial(rate, layer))
    inside = partial(layer, FIVE_PERCENT)
    yield (
        "128 Gaussian hyperplanes in R^4, 5% of the regions in a box",
        partial(rate, inside),
        *whole,
        0.7,
    )

    def small_box():
        with one_core():
            return speed(lambda: list(layer(A_THOUSAND).blocks()))

    counting = "counting the whole", lambda: counted(layer) / 11_017_633
    yield "the same, about 1,000 in a box", small_box, *counting, 10
    for output, target in (("point_blocks", 0.3), ("wall_blocks", 0.1)):
        yield f"`{output}` in the 5% box", partial(rate, inside, output), *whole, target
        yield f"`{output}` of the whole", partial(rate, layer, output), *whole, target
    in_space = partial(
        gw.regions, _rng.normal(size=(128, 3)), _rng.normal(size=128), within=gw.box([-1] * 3, 1)
    )
    listing = "their `blocks`", partial(rate, in_space)
    yield (
        "`volume_blocks` of 128 planes in a cube",
        partial(rate, in_space, "volume_blocks"),
        *listing,
        0.2,
    )
    for method in ("point", "walls"):
        yield f"one `{method}`", partial(one_region, method), "`linprog`", one_linear_program, 1
    cube = networkx.hypercube_graph(4)
    matching = [((0, *v), (1, *v)) for v in networkx.hypercube_graph(3)]
    for gray, order in [(False, "by mask"), ("near", "near order")]:
        make = partial(gw.acyclic_orientations, cube, gray)
        fixed = partial(rate, partial(make, matching))
        yield (
            f"orientations of the 4-cube with 8 fixed arcs, {order}",
            fixed,
            "none fixed",
            partial(rate, make),
            0.7,
        )
    grid = networkx.DiGraph(list(networkx.grid_2d_graph(5, 5).edges))
    for name, poset in [("the 5 by 5 grid", grid), ("a random poset on 20 points", random_poset())]:
        ours = partial(rate, partial(gw.linear_extensions, poset), most=10**8)
        yield (
            f"linear extensions of {name}, blocks",
            ours,
            "`sjt visit 12`",
            partial(baseline, "sjt visit 12"),
            0.4,
        )

    def tuples(make):
        return speed(lambda: list(map(len, islice(make(grid), 10**5))), 10**5)

    sorts = "networkx's `all_topological_sorts`", partial(tuples, networkx.all_topological_sorts)
    yield (
        "linear extensions of the 5 by 5 grid, as tuples",
        partial(tuples, gw.linear_extensions),
        *sorts,
        "none",
    )
    zonotope = gw.regions(generators := _rng.normal(size=(200, 3)), gray=False)
    floats = partial(speed, lambda: list(gw.polytope(zonotope).vertex_blocks(dtype=float)))
    by_hand = partial(speed, lambda: [block @ generators for block in zonotope.blocks()])
    yield "float vertices of a zonotope with 200 generators", floats, "`block @ G`", by_hand, "none"
