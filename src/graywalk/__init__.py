"""Gray codes for the regions of supersolvable hyperplane arrangements.

The method is that of "Combinatorial generation via permutation languages. VII. Supersolvable
hyperplane arrangements" by Brenner, Cardinal, McConville, Merino and Mütze.

>>> import graywalk as gw
>>> list(gw.permutations(3))
[(1, 2, 3), (1, 3, 2), (3, 1, 2), (3, 2, 1), (2, 3, 1), (2, 1, 3)]
"""

import importlib as _importlib

__version__ = "0.1.0"

# A module is loaded when one of its names is first used, so the command line starts quickly.
# __init__.pyi lists the same names for type checkers.
_MODULES = {
    "arrangements.arrangement": ["Arrangement"],
    "errors": [
        "GraywalkError",
        "GraywalkWarning",
        "InputError",
        "LimitError",
        "MissingExtraError",
        "NoSuchPartError",
        "NoPolytopeError",
        "NotSupersolvableError",
        "NotZigzagError",
    ],
    "families.binary_strings": ["binary_strings"],
    "families.jump_families": ["zigzag"],
    "families.orientations": ["acyclic_orientations", "signed_acyclic_orientations"],
    "families.permutations": ["binary_string", "permutations", "signed_permutations"],
    "families.quotients": ["quotient", "quotients"],
    "families.rectangulations": ["permutrees", "rectangulations"],
    "families.regions": ["regions"],
    "families.trees": [
        "Rotation",
        "binary_trees",
        "dyck_word",
        "nested_tuples",
        "tree_graph",
        "two_colored_trees",
    ],
    "families.triangulations": ["Exchange", "symmetric_triangulations", "triangulations"],
    "formats.reading": ["read_arrangement", "read_graphs"],
    "gray_code": ["GrayCode"],
    "languages.jumps": ["Jump", "algorithm_j"],
    "languages.patterns": ["is_tame"],
    "languages.words": ["full_notation"],
    "lattices.arcs": ["Arc"],
    "pictures.drawing": ["draw"],
    "pictures.page": ["page"],
    "polytopes.polytope": ["Polytope", "polytope"],
    "searches.map_reduce": ["map_reduce"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'graywalk' has no attribute {name!r}")
    globals()[name] = getattr(_importlib.import_module(f"graywalk.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
