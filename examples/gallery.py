"""Draw the pictures of docs/gallery.md, into that folder or the one given."""

import runpy
import sys
from pathlib import Path

import graywalk as gw
from graywalk import permutations as type_a
from graywalk import signed_permutations as type_b

FOUR_PLANES = gw.regions([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], gray=False)
LINES = gw.regions([[1, 0], [1, 0], [0, 1], [1, -1], [1, 1]], [-1, 1, 0, -1, -1])
SIX_LINES = [[1, 0], [0, 1], [1, 1], [1, -1], [1, 2], [1, 0]], [0, 0, 2, 1, -2, 9]
IN_A_BOX = gw.regions(*SIX_LINES, gray="near", within=gw.box([-2, -2], [3, 2]))
FAR_LINES = gw.regions([[1, 0], [1, 0], [1, 0], [0, 1]], [0, 1, 100, 0])
SIGNED_GRAPH = [("a", "a", -1), ("a", "b", 1), ("a", "b", -1), ("b", "c", -1)]
TAMARI_A, TAMARI_B = (gw.quotient(code, "sylvester") for code in (type_a(4), type_b(3)))

PICTURES = {
    "a3-sphere": (type_a(4), "sphere"),
    "a3-polytope": (type_a(4), "polytope"),
    "a3-sheet": (type_a(4), "sheet"),
    "a3-fan": (type_a(4), "fan"),
    "b3-sphere": (type_b(3), "sphere"),
    "b3-polytope": (type_b(3), "polytope"),
    "b3-sheet": (type_b(3), "sheet"),
    "sylvester-a": (TAMARI_A, "hasse", "inside"),
    "sylvester-b": (TAMARI_B, "hasse", "inside"),
    "tamari-a": (gw.binary_trees(4), "hasse"),
    "tamari-b": (gw.symmetric_triangulations(3), "hasse"),
    "tamari-a-sphere": (TAMARI_A, "sphere"),
    "tamari-b-fan": (TAMARI_B, "fan"),
    "associahedron-a": (TAMARI_A, "polytope", "inside"),
    "associahedron-b": (TAMARI_B, "polytope", "inside"),
    "symmetric-triangulations": (gw.symmetric_triangulations(3), "sheet"),
    "four-planes": (FOUR_PLANES, "sphere"),
    "lines": (LINES, "fan"),
    "lines-in-a-box": (IN_A_BOX, "fan"),
    "strings": (gw.binary_strings(4), "sheet"),
    "signed-graph": (gw.signed_acyclic_orientations(SIGNED_GRAPH), "sheet"),
    "two-colored-trees": (gw.two_colored_trees(3)[:20], "sheet"),
    "rectangulations": (gw.rectangulations(4, generic=True), "sheet"),
    "permutrees": (gw.permutrees("nudn"), "sheet"),
    "triangulations": (gw.triangulations(4), "hasse"),
    "far-lines": (FAR_LINES, "fan"),
    "shi-near": (gw.regions(gw.named_arrangement("shi", 3), gray="near"), "fan"),
    "h3-sphere": (gw.reflection_group("H3"), "sphere", "no labels"),
    "h3-polytope": (gw.reflection_group("H3"), "polytope", "no labels"),
    "elimination-trees": (gw.elimination_trees(["ab", "ac", "ad"]), "sheet"),
    "stellohedron": (gw.elimination_trees(["ab", "ac", "ad"]), "polytope"),
    "hypergraph": (gw.hypergraph_orientations([{1, 2}, {1, 2, 3}, {1, 2, 3, 4}]), "sheet"),
    "product": (gw.product("AB", (1, 2, 3), ("up", "down")), "sheet"),
    "combinations": (gw.combinations(6, 3), "sheet"),
    "multiset-permutations": (gw.multiset_permutations("aabbc"), "sheet"),
    "weak-order": (gw.reflection_group("A3"), "hasse", "no walk"),
    "pak-stanley": (gw.regions(gw.named_arrangement("shi", 3), gray=False), "fan", "parking"),
}


def parking_function(signs):
    """Pak and Stanley's label counts the hyperplanes that part a region from the central one."""
    counts = [0, 0, 0]
    for (i, j), above_0, above_1 in zip([(0, 1), (0, 2), (1, 2)], signs[::2], signs[1::2]):
        counts[j] += above_0 < 0
        counts[i] += above_1 > 0
    return "".join(map(str, counts))


def picture(name):
    code, view, *options = PICTURES[name]
    if "parking" in options:
        return gw.draw(code, view, labels=parking_function, walk=False)
    if "no walk" in options:
        return gw.draw(code, view, walk=False)
    return gw.draw(code, view, labels="no labels" not in options, inside="inside" in options)


def plots():
    for name, by in (("inversions", "inversions"), ("joint", ("inversions", "descents"))):
        yield name, gw.draw_distribution(gw.distribution(type_a(8), by), by)
    relu = runpy.run_path(str(Path(__file__).with_name("relu_regions.py")))
    model, *data = relu["trained"]()
    code = relu["pieces"](model)
    yield "classifier", relu["picture"](code, list(relu["corner_values"](code)), *data)


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parents[1] / "docs" / "gallery")
    for name, figure in [*((name, picture(name)) for name in PICTURES), *plots()]:
        figure.savefig(folder / f"{name}.png", dpi=120, metadata={"Software": None})
