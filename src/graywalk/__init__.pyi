from graywalk.arrangements.arrangement import Arrangement
from graywalk.errors import (
    GraywalkError,
    GraywalkWarning,
    InputError,
    LimitError,
    MissingExtraError,
    NoPolytopeError,
    NoSuchPartError,
    NotSupersolvableError,
    NotZigzagError,
)
from graywalk.families.binary_strings import binary_strings
from graywalk.families.jump_families import zigzag
from graywalk.families.orientations import acyclic_orientations, signed_acyclic_orientations
from graywalk.families.permutations import binary_string, permutations, signed_permutations
from graywalk.families.quotients import quotient, quotients
from graywalk.families.rectangulations import permutrees, rectangulations
from graywalk.families.regions import regions
from graywalk.families.trees import (
    Rotation,
    binary_trees,
    dyck_word,
    nested_tuples,
    tree_graph,
    two_colored_trees,
)
from graywalk.families.triangulations import Exchange, symmetric_triangulations, triangulations
from graywalk.formats.reading import read_arrangement, read_graphs
from graywalk.gray_code import GrayCode
from graywalk.languages.jumps import Jump, algorithm_j
from graywalk.languages.patterns import is_tame
from graywalk.languages.words import full_notation
from graywalk.lattices.arcs import Arc
from graywalk.pictures.drawing import draw
from graywalk.pictures.page import page
from graywalk.polytopes.polytope import Polytope, polytope
from graywalk.searches.map_reduce import map_reduce

__version__: str

__all__ = [
    "Arc",
    "Arrangement",
    "Exchange",
    "GrayCode",
    "GraywalkError",
    "GraywalkWarning",
    "InputError",
    "Jump",
    "LimitError",
    "MissingExtraError",
    "NoPolytopeError",
    "NoSuchPartError",
    "NotSupersolvableError",
    "NotZigzagError",
    "Polytope",
    "Rotation",
    "acyclic_orientations",
    "algorithm_j",
    "binary_string",
    "binary_strings",
    "binary_trees",
    "draw",
    "dyck_word",
    "full_notation",
    "is_tame",
    "map_reduce",
    "nested_tuples",
    "page",
    "permutations",
    "permutrees",
    "polytope",
    "quotient",
    "quotients",
    "read_arrangement",
    "read_graphs",
    "rectangulations",
    "regions",
    "signed_acyclic_orientations",
    "signed_permutations",
    "symmetric_triangulations",
    "tree_graph",
    "triangulations",
    "two_colored_trees",
    "zigzag",
]
