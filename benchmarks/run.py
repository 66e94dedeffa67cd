"""Print each speed as a ratio to its yardstick. The two take turns, and the best of each counts."""

import argparse
import itertools
import math
import sys
from functools import partial
from pathlib import Path

import inputs
import networkx
from measure import SCRATCH, baseline, in_fresh_process, loop, peer, process, rows, speed

import graywalk as gw

GRAYWALK = Path(sys.executable).with_name("graywalk")


def blocks(code, **options):
    return partial(rows, partial(code.blocks, **options), code.size)


def flips(code):
    return partial(rows, code.flip_blocks, code.size)


def in_c(arguments):
    return f"`{arguments}`", partial(baseline, arguments)


def cases(peers):
    """Name, our speed, the yardstick's name and speed, and the least ratio wanted."""
    b9, b20 = gw.regions(inputs.scrambled_b(9)), inputs.scrambled_b(20)
    b9_packed, b9_flips = blocks(b9, packed=True), flips(b9)
    yield "`permutations(12).blocks()`", blocks(gw.permutations(12)), *in_c("sjt block 12"), 4
    signed = blocks(gw.signed_permutations(9))
    yield "`signed_permutations(9).blocks()`", signed, *in_c("signed block 9"), 3
    yield "B9, packed blocks", b9_packed, *in_c("signed block 9"), 2
    yield "B9, blocks, in bytes", lambda: 81 * blocks(b9)(), *in_c("memcpy 65536 20000"), 0.2
    yield "B9, flip blocks", b9_flips, *in_c("signed visit 9"), 2
    text = partial(process, GRAYWALK, "list", "permutations", "12", work=math.factorial(12))
    yield "`graywalk list permutations 12`", text, *in_c("sjt text 12"), 2.5
    yield (
        "`for` over `permutations(10)`",
        partial(loop, lambda: gw.permutations(10)),
        "`itertools.permutations`",
        partial(loop, lambda: itertools.permutations(range(1, 11))),
        0.9,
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
        for apart, kind, target in ((2, "random", 0.2), (1, "collapsing", "none")):
            made = [gw.quotient(code, identify=inputs.high_pairs(code, s, apart)) for s in range(5)]
            slowest = partial(lambda made: min(blocks(q)() for q in made), made)
            yield f"the slowest of five {kind} quotients of {name}, blocks", slowest, *visit, target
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


def print_speeds(options):
    print("| case | million a second | yardstick | ratio | target |\n|---|---|---|---|---|")
    for name, ours, yardstick, theirs, target in cases(options.peers):
        if options.only not in name:
            continue
        mine, other = zip(*[(ours(), theirs()) for _ in range(options.rounds)])
        rate = f"{max(mine) / 1e6:,.0f}" if max(mine) > 1e6 else f"(takes {1 / max(mine):.2f} s)"
        ratio = "not installed" if None in other else f"{max(mine) / max(other):.2f}"
        print(f"| {name} | {rate} | {yardstick} | {ratio} | {target} |", flush=True)


def print_scaling():
    print("\n| job | seconds | peak MiB |\n|---|---|---|")
    jobs = {}
    for code in (
        "gw.permutations(13)",
        "gw.regions(inputs.scrambled_b(10))",
        "gw.binary_trees(20)",
    ):
        for power in (7, 9):
            jobs[f"10^{power} rows of {'B10' if 'regions' in code else f'`{code[3:]}`'}"] = (
                f"for block in {code}[:10**{power}].blocks(): pass"
            )
    for n in (20_000, 200_000):
        file = Path(SCRATCH.name) / f"{n}.txt"
        file.write_text("".join(f"{u} {v}\n" for u, v in inputs.chordal(n)))
        statement = f"gw.acyclic_orientations(next(gw.read_graphs({str(file)!r})))"
        jobs[f"read and recognise {n:,} vertices"] = statement
    for name, statement in jobs.items():
        print("| {} | {:.2f} | {:.0f} |".format(name, *in_fresh_process(statement)), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="only cases whose name contains this")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--peers", default=sys.executable, help="a Python that has SageMath or Permuta"
    )
    options = parser.parse_args()
    print_speeds(options)
    if not options.only:
        print_scaling()
