"""What a release promises, as plain data. It uses the top level and the command line alone.

To record a release, install it and run `python tests/release/observations.py COMMIT`.
"""

import base64
import contextlib
import hashlib
import inspect
import json
import os
import pickle
import re
import subprocess
import sys
import tempfile
import warnings
from fractions import Fraction
from functools import cache
from itertools import combinations, islice, product
from pathlib import Path

import numpy as np

import graywalk as gw

FORTY = [[1, 0, 0], [0, 1, 0], [1, 1, 0], [-1, 1, 0], [2, 1, 0], [0, 0, 1], [1, 0, 1], [-1, 0, 1]]
SHUFFLED = [FORTY[i] for i in (7, 2, 5, 0, 4, 6, 1, 3)] + [[2, -2, 0]]
RESONANCE = [list(row) for row in product((0, 1), repeat=4)][1:]
PHI = (1 + 5**0.5) / 2
H3_ROOTS = [[1.0, 0.0, 0.0]] + [[PHI, a, b / PHI] for a in (1, -1) for b in (1, -1)]
H3 = [root[i:] + root[:i] for root in H3_ROOTS for i in range(3)]
BRAID = [[(k == j) - (k == i) for k in range(4)] for i, j in combinations(range(4), 2)]
WIDE = [[1, k % 9 - 4, k * k % 17 - 8] for k in range(70)]
CHORDAL = [("d", "b"), ("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("e", "d"), ("b", "a")]
WHEEL = [(0, 1), (2, 1), (2, 3), (3, 4), (4, 0), (5, 0), (1, 5), (5, 2), (3, 5), (4, 5), (1, 0)]
SIGNED = [(0, 1, 1), (0, 1, -1), (1, 1, -1), (1, 2, -1), (0, 0, -1)]
D4 = [(u, v, s) for u, v in combinations(range(4), 2) for s in (1, -1)]
WINDOWS = ["ab", "abc", "c", "bc", "bcd", "cd", "cde", "de", "ab"]
RING = ["abc", "cde", "efa", "bd"]

CODES = {
    "strings": lambda: gw.binary_strings(9),
    "long strings": lambda: gw.binary_strings(300),
    "no values": lambda: gw.permutations(0),
    "permutations": lambda: gw.permutations(7),
    "long permutations": lambda: gw.permutations(130),
    "permutations in any order": lambda: gw.permutations(4, gray=False),
    "items": lambda: gw.permutations("walk"),
    "signed": lambda: gw.signed_permutations(4),
    "long signed": lambda: gw.signed_permutations(20),
    "231": lambda: gw.permutations(8, "231"),
    "1342": lambda: gw.permutations(7, "1342"),
    "separable": lambda: gw.permutations(7, ["2413", "3142"]),
    "baxter": lambda: gw.permutations(7, ["2[41]3", "3[41]2"]),
    "not tame": lambda: gw.permutations(12, ["132", "213"]),
    "not tame in any order": lambda: gw.permutations(6, ["123", "4321"], gray=False),
    "not hereditary in any order": lambda: gw.permutations(6, "[12]3", gray=False),
    "+231": lambda: gw.signed_permutations(6, "+231"),
    "213": lambda: gw.signed_permutations(5, "213"),
    "signed 3142": lambda: gw.signed_permutations(4, "3142"),
    "zigzag": lambda: gw.zigzag(4, bool, True),
    "trees": lambda: gw.binary_trees(8),
    "long trees": lambda: gw.binary_trees(40),
    "two-coloured trees": lambda: gw.two_colored_trees(5),
    "triangulations": lambda: gw.triangulations(7),
    "symmetric triangulations": lambda: gw.symmetric_triangulations(5),
    "rectangulations": lambda: gw.rectangulations(6),
    "generic rectangulations": lambda: gw.rectangulations(6, generic=True),
    "permutrees": lambda: gw.permutrees("udnbnd"),
    "cambrian": lambda: gw.quotient(gw.signed_permutations(4), "cambrian:dud"),
    "quotient of items": lambda: gw.quotient(gw.permutations("abcde"), "baxter"),
    "quotient by arcs": lambda: gw.quotient(gw.permutations(6), arcs=[(2, 5, (3,)), (5, 6)]),
    "quotient of regions": lambda: gw.quotient(gw.regions(SHUFFLED), "boolean"),
    "quotient of orientations": lambda: gw.quotient(gw.acyclic_orientations(CHORDAL), "boolean"),
    "quotient of strings": lambda: gw.quotient(gw.binary_strings(3), None, [[(0,) * 3, (0, 1, 0)]]),
    "regions": lambda: gw.regions(FORTY),
    "shuffled regions": lambda: gw.regions(SHUFFLED),
    "supersolvable in any order": lambda: gw.regions(SHUFFLED, gray=False),
    "affine": lambda: gw.regions([[1, 0], [1, 0], [0, 1], [0, -1]], [0, Fraction(1, 2), 1, 3]),
    "inexact affine": lambda: gw.regions([[1, 0], [0, PHI], [1, 0], [1, 1]], [0, 0, 1 / 3, 0], 0),
    "resonance": lambda: gw.regions([*RESONANCE, [0, -2, 0, -2]], gray=False),
    "shi": lambda: gw.regions(BRAID * 2, [0] * 6 + [1] * 6, gray=False),
    "H3": lambda: gw.regions(H3, gray=False),
    "rounded H3": lambda: gw.regions(gw.Arrangement(np.round(H3, 6), tolerance=1e-4), gray=False),
    "seventy rows": lambda: gw.regions(WIDE, gray=False),
    "orientations": lambda: gw.acyclic_orientations(CHORDAL),
    "wheel": lambda: gw.acyclic_orientations(WHEEL, gray=False),
    "signed orientations": lambda: gw.signed_acyclic_orientations(SIGNED),
    "D4": lambda: gw.signed_acyclic_orientations(D4, gray=False),
    "near resonance": lambda: gw.regions([*RESONANCE, [0, -2, 0, -2]], gray="near"),
    "near shi": lambda: gw.regions(BRAID * 2, [0] * 6 + [1] * 6, gray="near"),
    "near supersolvable": lambda: gw.regions(SHUFFLED, gray="near"),
    "near H3": lambda: gw.regions(H3, gray="near"),
    "near seventy rows": lambda: gw.regions(WIDE, gray="near"),
    "near wheel": lambda: gw.acyclic_orientations(WHEEL, gray="near"),
    "near D4": lambda: gw.signed_acyclic_orientations(D4, gray="near"),
    "named": lambda: gw.regions(gw.named_arrangement("linial", 4), gray=False),
    "named root system": lambda: gw.regions(gw.named_arrangement("B3")),
    "barred": lambda: gw.permutations(7, "25~314"),
    "either pattern": lambda: gw.permutations(6, "231|132", gray=False),
    "mesh": lambda: gw.permutations(6, "132:03,22", gray=False),
    "tree pattern": lambda: gw.binary_trees(8, "1432:011"),
    "tree pattern in any order": lambda: gw.binary_trees(7, "132:10", gray=False),
    "guillotine": lambda: gw.rectangulations(6, only="guillotine"),
    "one-sided": lambda: gw.rectangulations(6, generic=True, only="one-sided"),
    "elimination trees": lambda: gw.elimination_trees(CHORDAL),
    "elimination trees in any order": lambda: gw.elimination_trees(WHEEL, gray=False),
    "hypergraph": lambda: gw.hypergraph_orientations(WINDOWS),
    "hypergraph in any order": lambda: gw.hypergraph_orientations(RING, gray=False),
    **{
        f"group {kind}": lambda kind=kind: gw.reflection_group(kind)
        for kind in ("A4", "A12", "B4", "D5", "E6", "E8", "F4", "G2", "H4", "I2(7)", "A2xB2")
    },
    "product": lambda: gw.product("AB", range(3), gw.permutations(3), [7]),
}
VALUES = {
    "arrangement": lambda: gw.Arrangement([[1, "0.5"], [Fraction(1, 3), 2]], [1, 2.5], 1e-6),
    "polytope": lambda: gw.polytope(gw.triangulations(3)),
    "flips": lambda: [next(CODES[name]().flips()) for name in ("231", "trees", "triangulations")],
    "arcs": lambda: CODES["cambrian"]().arcs,
    "error": lambda: gw.NotSupersolvableError("no", (1, 2)),
    "pair flip": lambda: next(CODES["hypergraph"]().flips()),
    "mesh pattern": lambda: gw.Mesh((1, 3, 2), [(0, 3), (2, 2)]),
    "named arrangement": lambda: gw.named_arrangement("shi", 3),
}
STATISTICS = ("inversions", "descents", "major_index", "peaks", "excedances", "fixed_points")
SEARCHES = {
    "named": lambda: gw.distribution(gw.permutations(6), (*STATISTICS, "cycles")),
    "named, signed": lambda: gw.distribution(gw.signed_permutations(4), STATISTICS),
    "named, on items": lambda: gw.distribution(gw.permutations("walk"), STATISTICS),
    "distance": lambda: gw.distribution(CODES["near shi"](), "distance"),
    "distance in a group": lambda: gw.maximum(CODES["group F4"](), "distance"),
    "function": lambda: gw.distribution(CODES["trees"](), lambda p: (p[0], int(p[1] > p[2]))),
    "minimum": lambda: gw.minimum(CODES["231"](), lambda p: p[0] * p[3] - p[5] / 4),
    "positions": lambda: gw.maximum(gw.product([5, 1], [7, 3]), lambda p: p[0] + p[1]),
    "find": lambda: gw.find(CODES["wheel"](), lambda row: row[0] != row[3]),
    "jumps": lambda: list(gw.algorithm_j((1, 2, 3, 4, 5), gw.permutations(5, "231").__contains__)),
    "words": lambda: [CODES["group H4"]().word(x) for x in CODES["group H4"]().sample(9, 1)],
    "roots": lambda: [CODES[f"group {kind}"]().roots for kind in ("B4", "E6", "G2")],
    "walls": lambda: [CODES["shi"]().walls(x) for x in CODES["shi"]()],
    "polynomial": lambda: gw.named_arrangement("resonance", 5).characteristic_polynomial,
    "flats": lambda: list(gw.Arrangement(SHUFFLED).flats()),
    "vertices": lambda: arrays(gw.polytope(CODES["resonance"]()).vertex_blocks()),
    "vertices of trees": lambda: gw.polytope(CODES["elimination trees"]()).vertices,
}
FILES = {
    name: "".join(",".join(map(str, row)) + "\n" for row in rows)
    for name, rows in {
        "planes.csv": SHUFFLED,
        "resonance.csv": RESONANCE,
        "lines.csv": [[1, 0, 0], [0, 1, 0], [1, 1, 1], [1, -1, 3]],
        "chordal.csv": CHORDAL,
        "wheel.csv": [("source", "target"), *WHEEL],
        "signed.csv": SIGNED,
        "windows.csv": WINDOWS,
        "ring.csv": RING,
    }.items()
}
OBJECTS = [
    "binary-strings 4",
    "permutations 8",
    "permutations 5 --avoid 2413 --avoid 3142",
    "permutations 5 --avoid 123 --any-order",
    "permutations 4 --identify 2314 2134",
    "signed-permutations 3",
    "signed-permutations 3 --congruence sylvester",
    "binary-trees 4",
    "two-colored-trees 3",
    "triangulations 4",
    "symmetric-triangulations 3",
    "rectangulations 4 --generic",
    "permutrees nudb",
    "regions planes.csv",
    "regions planes.csv --congruence boolean",
    "regions resonance.csv --any-order",
    "regions lines.csv --affine --any-order",
    "acyclic-orientations chordal.csv",
    "acyclic-orientations wheel.csv --any-order",
    "signed-acyclic-orientations signed.csv",
    "regions resonance.csv --near",
    "regions shi:3 --any-order",
    "acyclic-orientations wheel.csv --near",
    "elimination-trees chordal.csv",
    "elimination-trees wheel.csv --any-order",
    "hypergraph-orientations windows.csv",
    "hypergraph-orientations ring.csv --any-order",
    "reflection-group H3",
    "binary-trees 5 --avoid 1432:011",
    "rectangulations 5 --only guillotine",
]
USES = [
    "count {}",
    "sample {} -k 5 --seed 3",
    "list {} --part 1/3 --reverse --start 1 --limit 9",
    "list {} --format csv --labels",
    *(f"list {{}} --format {form}" for form in ("text", "jsonl", "npy")),
    *(f"list {{}} --format {form} --flips" for form in ("text", "jsonl", "csv", "npy")),
]
COMMANDS = [use.format(objects) for objects in OBJECTS for use in USES] + [
    "index permutations 4 2 4 1 3",
    "index regions planes.csv +++++++++",
    "count regions resonance.csv",
    "count regions absent.csv",
    "polytope triangulations 3",
    "polytope regions resonance.csv --any-order --format ext",
    "verify permutations 3 lines.csv",
    "distribution permutations 5 --by descents --by inversions",
    "distribution reflection-group B3 --by distance",
]
CHECKS = ["regions planes.csv", "regions resonance.csv", "acyclic-orientations wheel.csv"]
VERBS = ["list", "count", "sample", "index", "verify", "polytope", "draw", "check", "distribution"]


def digest(value):
    return hashlib.sha256(value if type(value) is bytes else repr(value).encode()).hexdigest()[:16]


def arrays(blocks):
    whole = np.concatenate([*blocks] or [[]])
    return whole.dtype.str, whole.tolist()


def of_code(code):
    """A digest of each answer, or None where the code refuses the question."""
    pieces = [code[:6000], code[::-1][:300], code[code.size // 3 :][:300]]
    sample = code.sample(12, seed=1)
    small = code if code.size < 400 else code[:50]
    index_of = cache(small.index)
    questions = {
        "size": lambda: code.size,
        "order": lambda: [list(piece) for piece in pieces],
        "blocks": lambda: [arrays(piece.blocks()) for piece in pieces],
        "packed": lambda: [arrays(piece.blocks(packed=True)) for piece in pieces],
        "flips": lambda: [list(piece.flips()) for piece in pieces],
        "flip blocks": lambda: [arrays(piece.flip_blocks()) for piece in pieces],
        "samples": lambda: sample,
        "indices": lambda: [code.index(x) for x in sample],
        "cyclic": lambda: code.is_cyclic,
        "graph": lambda: sorted(sorted(map(index_of, edge)) for edge in small.graph().edges),
        "encode": lambda: [code.encode(x) for x in sample],
        "joins": lambda: [(code.join(x, sample[0]), code.meet(x, sample[0])) for x in sample[:3]],
        "members": lambda: [code.members(x) for x in sample[:3]],
    }
    answers = dict.fromkeys(questions)
    for name, ask in questions.items():
        with contextlib.suppress(gw.GraywalkError):
            answers[name] = digest(ask())
    return answers


def of_value(value):
    """Enough of an unpickled value to tell that it is whole."""
    if isinstance(value, gw.GrayCode):
        return digest((value.size, list(islice(value, 300))))
    if isinstance(value, gw.Arrangement):
        return digest((value.normals, value.offsets, value.tolerance))
    if isinstance(value, gw.Polytope):
        return digest((value.vertices, value.edges))
    if isinstance(value, Exception):
        return digest((value, value.witness))
    return value.__name__ if callable(value) else digest(value)


def of_search(name):
    """A warning is no part of the answer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return digest(SEARCHES[name]())


def pickles():
    values = {name: make() for name, make in (CODES | VALUES).items()}
    values |= {f"{name}, sliced": values[name][::-1][1:9] for name in CODES}
    values |= {f"the name {name}": getattr(gw, name) for name in gw.__all__}
    return {
        name: [base64.b64encode(pickle.dumps(value, 4)).decode(), of_value(value)]
        for name, value in values.items()
    }


def parameters(name):
    """The parameters of a dotted name, or None if it is no function."""
    found = gw
    for part in name.split("."):
        found = getattr(found, part)
    if found in (gw.GrayCode, gw.Polytope, gw.GraywalkWarning):
        return None
    if not (inspect.isfunction(found) or "." not in name):
        return None
    listed = inspect.signature(found).parameters.values()
    return [[one.name, one.kind.name, repr(one.default)] for one in listed]


def signatures():
    names = list(gw.__all__)
    for kind in ("GrayCode", "Arrangement", "Polytope"):
        names += [f"{kind}.{name}" for name in dir(getattr(gw, kind)) if name[0] != "_"]
    return {name: parameters(name) for name in names}


def command(line):
    """The exit status and standard output, in a folder that holds the files."""
    from graywalk.cli import run

    here, output = os.getcwd(), os.dup(1)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        for name, text in FILES.items():
            Path(folder, name).write_text(text)
        try:
            os.chdir(folder)
            os.dup2(file.fileno(), 1)
            status = run(line.split())
        finally:
            os.dup2(output, 1)
            os.close(output)
            os.chdir(here)
        file.seek(0)
        return status, file.read()


def of_command(line):
    status, output = command(line)
    return [status, digest(output)]


def of_check(objects):
    facts = json.loads(command(f"check {objects} --json")[1])
    status, output = command(f"check {objects}")
    # The reason for a refusal, and the account of how the file was read, may be reworded.
    facts = {key: value for key, value in facts.items() if key not in ("reason", "read")}
    lines = [line for line in output.decode().splitlines() if not line.startswith("read: ")]
    return {"status": status, "lines": lines, "facts": facts}


@cache
def flags(verb):
    text = subprocess.check_output([sys.executable, "-m", "graywalk", verb, "--help"], text=True)
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][-a-z]*", text.partition("Options:")[2])))


if __name__ == "__main__":
    record = {
        "signatures": signatures(),
        "flags": {verb: flags(verb) for verb in VERBS},
        "codes": {name: of_code(make()) for name, make in CODES.items()},
        "searches": {name: of_search(name) for name in SEARCHES},
        "pickles": pickles(),
        "commands": {line: of_command(line) for line in COMMANDS},
        "checks": {objects: of_check(objects) for objects in CHECKS},
    }
    parts = [
        f'"{part}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for part, entries in record.items()
    ]
    Path(__file__).with_name(f"{sys.argv[1]}.json").write_text("{" + ",\n".join(parts) + "}\n")
