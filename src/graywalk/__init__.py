"""Gray codes for the regions of supersolvable hyperplane arrangements.

The method is that of "Combinatorial generation via permutation languages. VII. Supersolvable
hyperplane arrangements" by Brenner, Cardinal, McConville, Merino and Mütze.

>>> import graywalk as gw
>>> list(gw.permutations(3))
[(1, 2, 3), (1, 3, 2), (3, 1, 2), (3, 2, 1), (2, 3, 1), (2, 1, 3)]
"""

import importlib as _importlib
import sys as _sys

from graywalk.catalogue import FAMILIES as _FAMILIES
from graywalk.old_paths import Finder as _OldPaths

__version__ = "0.1.0"

# A module is loaded when one of its names is first used, so the command line starts quickly.
_MODULES = {
    "algebraic.number": "AlgebraicNumber",
    "arrangements.arrangement": "Arrangement",
    "arrangements.named": "named_arrangement",
    "arrangements.parts.boxes": "box",
    "arrangements.symmetry.group": "Symmetries",
    "code.gray_code": "GrayCode",
    "errors": """GraywalkError GraywalkWarning InputError LimitError MissingExtraError
        NoSuchPartError NoPolytopeError NotHamiltonianError NotSupersolvableError NotZigzagError""",
    "formats.reading": "read_arrangement read_graphs",
    "languages.jumps": "Jump algorithm_j",
    "languages.notation": "Mesh is_tame",
    "languages.words": "full_notation",
    "lattices.arcs": "Arc",
    "orders.flip_types": "Exchange PairFlip Rotation",
    "pictures.drawing": "draw draw_distribution",
    "pictures.page": "page",
    "polytopes.polytope": "Polytope polytope",
    "searches.flip_graphs.distances": "diameter shortest_path",
    "searches.flip_graphs.hamiltonian": "hamiltonian_cycle hamiltonian_path",
    "searches.map_reduce": "map_reduce",
    "searches.orbits": "Orbits orbits",
    "searches.questions.pairs": "consecutive pairwise",
    "searches.polynomials": "characteristic_polynomial",
    "searches.entry_points": """distribution find largest maximum minimum select smallest
        total""",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
for _name, _entry in _FAMILIES.items():
    _HOMES |= dict.fromkeys((_name, *_entry.companions), f"families.{_entry.module}")

_sys.meta_path.insert(0, _OldPaths())

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'graywalk' has no attribute {name!r}")
    globals()[name] = getattr(_importlib.import_module(f"graywalk.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
