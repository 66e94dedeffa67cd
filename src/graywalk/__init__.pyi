# Written by `make stub`.
from graywalk.algebraic.number import AlgebraicNumber as AlgebraicNumber
from graywalk.arrangements.arrangement import Arrangement as Arrangement
from graywalk.arrangements.named import named_arrangement as named_arrangement
from graywalk.arrangements.parts.boxes import box as box
from graywalk.arrangements.symmetry.group import Symmetries as Symmetries
from graywalk.code.gray_code import GrayCode as GrayCode
from graywalk.errors import GraywalkError as GraywalkError, GraywalkWarning as GraywalkWarning, InputError as InputError, LimitError as LimitError, MissingExtraError as MissingExtraError, NoPolytopeError as NoPolytopeError, NoSuchPartError as NoSuchPartError, NotHamiltonianError as NotHamiltonianError, NotSupersolvableError as NotSupersolvableError, NotZigzagError as NotZigzagError
from graywalk.families.binary_strings import binary_strings as binary_strings
from graywalk.families.combinations import combinations as combinations, multiset_permutations as multiset_permutations
from graywalk.families.elimination_trees import elimination_trees as elimination_trees
from graywalk.families.everyday.of_graphs import ideals as ideals, spanning_trees as spanning_trees
from graywalk.families.everyday.partitions import compositions as compositions, integer_partitions as integer_partitions, set_partitions as set_partitions
from graywalk.families.everyday.selections import combinations_with_replacement as combinations_with_replacement, multiset_combinations as multiset_combinations, partial_permutations as partial_permutations, subsets as subsets
from graywalk.families.hypergraph_orientations import hypergraph_orientations as hypergraph_orientations
from graywalk.families.linear_extensions import linear_extensions as linear_extensions
from graywalk.families.linear_regions import linear_regions as linear_regions
from graywalk.families.orientations import acyclic_orientations as acyclic_orientations, signed_acyclic_orientations as signed_acyclic_orientations
from graywalk.families.permutations import binary_string as binary_string, permutations as permutations, signed_permutations as signed_permutations
from graywalk.families.permutrees import permutrees as permutrees
from graywalk.families.products import product as product
from graywalk.families.quotients.entry_points import quotient as quotient, quotients as quotients
from graywalk.families.rectangulations import rectangulations as rectangulations
from graywalk.families.reflection_groups import reflection_group as reflection_group
from graywalk.families.regions import regions as regions
from graywalk.families.sequences import sequences as sequences
from graywalk.families.trees import binary_trees as binary_trees, dyck_word as dyck_word, nested_tuples as nested_tuples, tree_graph as tree_graph, two_colored_trees as two_colored_trees
from graywalk.families.triangulations import symmetric_triangulations as symmetric_triangulations, triangulations as triangulations
from graywalk.families.zigzag import zigzag as zigzag
from graywalk.formats.reading import read_arrangement as read_arrangement, read_graphs as read_graphs
from graywalk.languages.jumps import Jump as Jump, algorithm_j as algorithm_j
from graywalk.languages.notation import Mesh as Mesh, is_tame as is_tame
from graywalk.languages.words import full_notation as full_notation
from graywalk.lattices.arcs import Arc as Arc
from graywalk.orders.flip_types import Exchange as Exchange, PairFlip as PairFlip, Rotation as Rotation
from graywalk.pictures.drawing import draw as draw, draw_distribution as draw_distribution
from graywalk.pictures.page import page as page
from graywalk.polytopes.polytope import Polytope as Polytope, polytope as polytope
from graywalk.searches.entry_points import distribution as distribution, find as find, largest as largest, maximum as maximum, minimum as minimum, select as select, smallest as smallest, total as total
from graywalk.searches.flip_graphs.distances import diameter as diameter, shortest_path as shortest_path
from graywalk.searches.flip_graphs.hamiltonian import hamiltonian_cycle as hamiltonian_cycle, hamiltonian_path as hamiltonian_path
from graywalk.searches.map_reduce import map_reduce as map_reduce
from graywalk.searches.orbits import Orbits as Orbits, orbits as orbits
from graywalk.searches.polynomials import characteristic_polynomial as characteristic_polynomial
from graywalk.searches.questions.pairs import consecutive as consecutive, pairwise as pairwise

__version__: str
