"""The least speed that each output should have, in each family."""

import math
import subprocess
from functools import cache, partial
from pathlib import Path

import inputs
import networkx
import outputs
from cases import codes
from matrix import name_of
from measure import GRAYWALK, SCRATCH, baseline, process, speed
from outputs import python_loop, sjt_block, sjt_text, sjt_text_bytes, sjt_visit

import graywalk as gw
from graywalk.code.gray_code import family_of

IN_BYTES = (
    "binary_strings",
    "permutations",
    "signed_permutations",
    "regions",
    "acyclic_orientations",
    "signed_acyclic_orientations",
)


def case(code, output, yardstick, target, **options):
    name = f"`{name_of(code)}`, {output.__name__.replace('_', ' ')} {' '.join(options.values())}"
    return name.strip(), partial(output, code, **options), *yardstick, target


def of_every_family(peers):
    for code in codes():
        family, own = family_of(code), ("its own blocks", partial(outputs.blocks, code))
        if family.gray:
            yield case(code, outputs.flip_blocks, own, 1)
        if family.gray is True and family.order.flip_type.width:
            yield case(code, outputs.flips, python_loop, 0.7)
        yield case(code, outputs.tuples, python_loop, 0.2)
        if family.name in IN_BYTES and family.gray is True and "avoid" not in repr(code):
            yield case(code, outputs.text_bytes, sjt_text_bytes, 3)
            yield case(code, outputs.text_bytes, sjt_text_bytes, 3, form="csv")
        else:
            yield case(code, outputs.text_lines, own, 0.4)


def of_the_series():
    tree = networkx.random_labeled_tree(16, seed=0)
    for name, graph in (("a random tree", tree), ("a chordal graph", inputs.chordal(16))):
        rate = partial(outputs.blocks, gw.elimination_trees(graph))
        yield f"elimination trees of {name} on 16 vertices, blocks", rate, *sjt_visit, 0.2
    yield case(gw.hypergraph_orientations(inputs.windows(30)), outputs.blocks, sjt_visit, 0.1)
    for code in (
        gw.permutations(12, "25~314"),
        gw.binary_trees(18, "15243:0110"),
        gw.rectangulations(12, only="guillotine"),
        gw.rectangulations(11, True, "guillotine"),
    ):
        yield case(code, outputs.flip_blocks, sjt_visit, 0.05)
    yield case(e8 := gw.reflection_group("E8"), outputs.flip_blocks, sjt_visit, 4)
    packed = partial(outputs.blocks, e8, packed=True)
    yield "`reflection_group('E8')`, packed blocks", packed, *sjt_visit, 1
    tens = partial(outputs.blocks, gw.product(*[range(10)] * 10))
    yield "a product of ten factors of ten, blocks", tens, *sjt_visit, 2


def descents(row):
    count = 0
    for k in range(1, len(row)):
        count += row[k - 1] > row[k]
    return count


@cache
def listing_of_11():
    file = Path(SCRATCH.name) / "listing.txt"
    subprocess.run([GRAYWALK, "list", "permutations", "11", "-o", file], check=True)
    return file


def cases(peers):
    yield from of_the_series()
    for code in (
        gw.permutations(16, "231"),
        gw.binary_trees(16),
        gw.triangulations(16),
        gw.symmetric_triangulations(14),
    ):
        yield case(code, outputs.flip_blocks, sjt_visit, 0.8)
    memcpy = "`memcpy`", partial(baseline, "memcpy 65536 20000")
    for n in (20, 40):
        in_bytes = partial(lambda n: n * outputs.blocks(gw.permutations(n)), n)
        yield f"`permutations({n})`, blocks, in bytes", in_bytes, *memcpy, 0.3
    for code, target in [
        (gw.permutations(13, "1342"), 0.5),
        (gw.permutations(12, ["2413", "3142"]), 0.3),
        (gw.permutations(12, ["2[41]3", "3[14]2"]), 0.15),
        (gw.signed_permutations(9, "3142"), 0.15),
        (gw.two_colored_trees(11), 0.15),
        (gw.permutrees("nudbnudnnudnn"), 0.15),
        (gw.rectangulations(12), 0.1),
        (gw.rectangulations(11, generic=True), 0.1),
    ]:
        yield case(code, outputs.blocks, sjt_visit, target)
    counting = partial(outputs.size, partial(gw.permutations, 13, "1342"))
    yield "`permutations(13, '1342').size`", counting, *sjt_visit, 1
    for code, target in [
        (gw.permutations(20), 0.05),
        (gw.regions(inputs.scrambled_b(9)), 0.02),
        (gw.binary_trees(18), 0.005),
    ]:
        yield case(code, outputs.take, sjt_block, target)
        yield case(code, outputs.indices, sjt_block, target)

    def verify():
        command = GRAYWALK, "verify", "permutations", "11", listing_of_11()
        return process(*command, work=math.factorial(11))

    yield "`graywalk verify permutations 11`", verify, *sjt_text, 0.05
    for name, statistic in (("name", "descents"), ("a function", descents)):
        tally = partial(gw.distribution, gw.permutations(12), statistic, workers=1)
        rate = partial(speed, tally, math.factorial(12))
        yield f"descents of `permutations(12)`, by {name}", rate, *sjt_block, 1.2
