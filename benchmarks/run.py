"""Print each speed as a ratio to its yardstick. The two take turns, and the best of each counts."""

import argparse
import itertools
import math
import operator
import re
import runpy
import sys
from functools import cache, partial
from pathlib import Path

import any_arrangement
import better_tools
import cliffs
import everyday
import flip_graphs
import floors
import inputs
import networks
import networkx
import parts
import searches
import shortcuts
import structure
import symmetry
import without_a_walk
from distributed import Client
from matrix import figure, print_matrix
from measure import GRAYWALK, SCRATCH, baseline, in_fresh_process, loop, peer, process, rows, speed
from sympy.utilities.iterables import generate_bell

import graywalk as gw
from graywalk.engine.options import using


def blocks(code, **options):
    return partial(rows, partial(code.blocks, **options), code.size)


def flips(code):
    return partial(rows, code.flip_blocks, code.size)


def slowest(codes):
    """A short listing is started again and again, until it has given 10^7 rows."""

    def rate(code):
        times = -(-(10**7) // code.size)
        return rows(lambda: (b for _ in range(times) for b in code.blocks()), times * code.size)

    return min(map(rate, codes))


def in_c(arguments):
    return f"`{arguments}`", partial(baseline, arguments)


def even_cases(peers):
    b9, b20 = gw.regions(inputs.scrambled_b(9)), inputs.scrambled_b(20)
    b9_packed, b9_flips = blocks(b9, packed=True), flips(b9)
    yield "`permutations(12).blocks()`", blocks(gw.permutations(12)), *in_c("sjt block 12"), 12
    tuned = in_c("sjt tile-block 12")
    yield "`permutations(12).blocks()`, beside tuned C", blocks(gw.permutations(12)), *tuned, 1.1
    signed = blocks(gw.signed_permutations(9))
    yield "`signed_permutations(9).blocks()`", signed, *in_c("signed block 9"), 8
    yield "B9, packed blocks", b9_packed, *in_c("signed block 9"), 4
    yield "B9, blocks, in bytes", lambda: 81 * blocks(b9)(), *in_c("memcpy 65536 20000"), 0.4
    yield "B9, flip blocks", b9_flips, *in_c("signed visit 9"), 2
    text = partial(process, GRAYWALK, "list", "permutations", "12", work=math.factorial(12))
    yield "`graywalk list permutations 12`", text, *in_c("sjt text 12"), 4
    yield (
        "`for` over `permutations(10)`",
        partial(loop, lambda: gw.permutations(10)),
        "`itertools.permutations`",
        partial(loop, lambda: itertools.permutations(range(1, 11))),
        1.2,
    )
    yield (
        "`list(permutations(10))`",
        partial(speed, lambda: list(gw.permutations(10))),
        "`itertools.permutations`",
        partial(speed, lambda: list(itertools.permutations(range(1, 11)))),
        "none",
    )
    yield (
        "`for` over `permutations(9)`",
        partial(loop, lambda: gw.permutations(9)),
        "SymPy's `generate_bell`",
        partial(loop, lambda: generate_bell(9)),
        "none",
    )
    yield (
        "recognising B20",
        partial(speed, lambda: gw.Arrangement(b20).exponents),
        "SageMath deciding A6",
        partial(peer, peers, "sage_decides_a6"),
        1,
    )
    yield (
        "`graywalk list permutations 3`",
        partial(process, GRAYWALK, "list", "permutations", "3"),
        "importing NumPy",
        partial(process, sys.executable, "-c", "import numpy"),
        0.5,
    )
    for graph in (inputs.path, inputs.fan, inputs.chordal):
        code = gw.acyclic_orientations(graph(40))[: 10**9]
        name = f"{graph.__name__} graph on 40 vertices"
        yield f"{name}, flip blocks", flips(code), "the same for B9", b9_flips, 0.5
        yield f"{name}, packed blocks", blocks(code, packed=True), "the same for B9", b9_packed, 0.5
    edges = inputs.chordal(100_000)
    built = networkx.Graph(edges)
    yield (
        "first orientation on 100,000 vertices",
        partial(speed, lambda: next(iter(gw.acyclic_orientations(built)))),
        "networkx building the graph",
        partial(speed, lambda: networkx.Graph(edges)),
        0.1,
    )
    yield (
        "F4 in any order",
        partial(speed, lambda: list(gw.regions(inputs.f4(), gray=False))),
        "SageMath's `regions()`",
        partial(peer, peers, "sage_lists_f4"),
        10,
    )


def uneven_cases(peers):
    for family, arguments, target in [
        (gw.permutations, (16, "231"), 0.5),
        (gw.binary_trees, (16,), 0.4),
        (gw.permutations, (12, ["2413", "3142"]), 0.1),
        (gw.signed_permutations, (14, "+231"), 0.3),
        (gw.triangulations, (16,), 0.1),
        (gw.symmetric_triangulations, (14,), 0.1),
    ]:
        name = f"`{family.__name__}({', '.join(map(repr, arguments))})`, uneven blocks"
        yield name, blocks(family(*arguments)), *in_c("sjt visit 12"), target
    generic, visit = gw.rectangulations(11, generic=True), in_c("sjt visit 12")
    yield "`rectangulations(11, generic=True)`, flip blocks", flips(generic), *visit, 0.25
    yield "`rectangulations(11, generic=True)`, blocks", blocks(generic), *visit, 0.02
    for name, code in (("S12", gw.permutations(12)), ("B9", gw.signed_permutations(9))):
        made = [gw.quotient(code, identify=inputs.high_pairs(code, seed)) for seed in range(10)]
        yield f"the slowest of ten random quotients of {name}", partial(slowest, made), *visit, 0.2
    yield (
        "all 3,444 quotients of S5, each as a list",
        partial(speed, lambda: [list(q) for q in gw.quotients(gw.permutations(5))]),
        "SageMath's `congruences_lattice()` on S4",
        partial(peer, peers, "sage_congruences_of_s4"),
        0.1,
    )
    for n, avoid, job in [(12, ["231"], "catalan"), (10, ["2413", "3142"], "separable")]:
        listing = partial(speed, lambda n=n, avoid=avoid: list(gw.permutations(n, avoid)))
        name = f"avoiders of {' and '.join(avoid)}, n = {n}, as tuples"
        yield name, listing, "Permuta", partial(peer, peers, f"permuta_{job}"), "none"


def polytope_cases(peers):
    def whole(make):
        solid = gw.polytope(make())
        return solid.vertices, solid.edges

    def finest(code):
        return next(itertools.islice(gw.quotients(code), 1, None))

    sage = "SageMath's zonotope of A6", cache(partial(peer, peers, "sage_zonotope_of_a6"))
    for name, make, target in [
        ("zonotope of A6", lambda: gw.regions(inputs.type_a(6)), 100),
        ("largest quotientope of S7", lambda: finest(gw.permutations(7)), 1),
        ("largest quotientope of B5", lambda: finest(gw.signed_permutations(5)), 1),
    ]:
        yield f"the {name}, vertices and edges", partial(speed, partial(whole, make)), *sage, target


def search_cases(peers):
    code = gw.permutations(14)[: 10**10]

    def search(executor=None, workers=None):
        job = partial(gw.map_reduce, code, len, operator.add, executor, workers=workers)
        return speed(job, code.size)

    def on_dask():
        options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
        with Client(n_workers=2, threads_per_worker=1, **options) as client:
            client.run(exec, "import graywalk; graywalk.map_reduce, graywalk.permutations")
            return search(client)

    one = "one thread", partial(search, workers=1)
    yield "`map_reduce` over 10^10 rows, two threads", partial(search, workers=2), *one, 1.7
    yield "`map_reduce` over 10^10 rows, two Dask workers", on_dask, *one, 1.5
    for name, title, usual, target in [
        ("permutation_test", "the permutation test, n = 10", "SciPy", 20),
        (
            "orientation_distances",
            "distances on 6 vertices",
            "networkx on all orientations",
            "none",
        ),
    ]:
        example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / f"{name}.py"))
        theirs = partial(speed, example["usual_way"])
        yield f"example: {title}", partial(speed, example["our_way"]), usual, theirs, target


GROUPS = {
    "supersolvable": even_cases,
    "any": any_arrangement.cases,
    "parts": parts.cases,
    "networks": networks.cases,
    "symmetry": symmetry.cases,
    "structure": structure.cases,
    "cliffs": cliffs.cases,
    "uneven": uneven_cases,
    "everyday": everyday.cases,
    "flip_graphs": flip_graphs.cases,
    "polytopes": polytope_cases,
    "searches": searches.cases,
    "without_a_walk": without_a_walk.cases,
    "map_reduce": search_cases,
    "shortcuts": shortcuts.cases,
    "better_tools": better_tools.cases,
    "floors": floors.cases,
    "families": floors.of_every_family,
}
"""Each yields a name, our speed, the yardstick's name and speed, and the least ratio wanted."""

WALKED = "searches", "floors", "map_reduce"
"""Their yardsticks visit every object, so graywalk takes no shortcut either."""


def print_speeds(group, options):
    print(f"\n| {group} | million a second | yardstick | ratio | target |\n|---|---|---|---|---|")
    for name, ours, yardstick, theirs, target in GROUPS[group](options.peers):
        if not re.search(options.only, name):
            continue
        with using(method="walk" if group in WALKED else None):
            mine, other = zip(*[(ours(), theirs()) for _ in range(options.rounds)])
        best = max(mine)
        rate = figure(best / 1e6) if best > 1e4 else f"(takes {figure(1 / best)} s)"
        ratio = "not installed" if None in other else figure(best / max(other))
        print(f"| {name} | {rate} | {yardstick} | {ratio} | {target} |", flush=True)


def print_mean_steps():
    print("\n| near order | crossings a step |\n|---|---|")
    for name in [("resonance", 6), ("threshold", 6), ("D8",), ("shi", 7)]:
        mean = any_arrangement.mean_step(gw.regions(gw.named_arrangement(*name), gray="near"))
        print(f"| {' '.join(map(str, name))} | {mean:.2f} |", flush=True)


def print_scaling():
    print("\n| job | seconds | peak MiB |\n|---|---|---|")
    jobs, walk = {}, "for block in code.blocks(): pass"
    quotient = "gw.quotient(gw.signed_permutations(12), arcs=[(2, 9, [3, 5])])"
    for name, code, job in [
        ("`permutations(13)`", "gw.permutations(13)", walk),
        ("B10", "gw.regions(inputs.scrambled_b(10))", walk),
        ("`binary_trees(20)`", "gw.binary_trees(20)", walk),
        ("a quotient of B12", quotient, walk),
        (
            "`permutations(13)` in `map_reduce`",
            "gw.permutations(13)",
            "gw.map_reduce(code, len, max)",
        ),
    ]:
        for power in (7, 9):
            jobs[f"10^{power} rows of {name}"] = f"code = {code}[:10**{power}]\n{job}"
    for power in (6, 8):
        code = "gw.regions(gw.named_arrangement('resonance', 7), gray=False)"
        jobs[f"10^{power} regions of resonance 7"] = f"code = {code}[:10**{power}]\n{walk}"
    jobs["counting the 8 by 8 grid"] = (
        "gw.acyclic_orientations(networkx.grid_2d_graph(8, 8), False).size"
    )
    for n in (20_000, 200_000):
        file = Path(SCRATCH.name) / f"{n}.txt"
        file.write_text("".join(f"{u} {v}\n" for u, v in inputs.chordal(n)))
        statement = f"gw.acyclic_orientations(next(gw.read_graphs({str(file)!r})))"
        jobs[f"read and recognise {n:,} vertices"] = statement
    for name, statement in jobs.items():
        print("| {} | {:.2f} | {:.0f} |".format(name, *in_fresh_process(statement)), flush=True)


TABLES = [*GROUPS, "matrix", "steps", "memory"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="only cases whose name this pattern finds")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--peers", default=sys.executable, help="a Python that has SageMath or Permuta"
    )
    options = parser.parse_args()
    for table in options.tables:
        if table in GROUPS:
            print_speeds(table, options)
        elif table == "matrix":
            print_matrix(options.only, options.rounds)
        elif not options.only:
            (print_mean_steps if table == "steps" else print_scaling)()
