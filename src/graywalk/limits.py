"""The documented limits. docs/limits.md gives the reason for each."""

from typing import Any, NamedTuple

from graywalk.errors import LimitError, brief
from graywalk.machine import memory as memory


class Limit(NamedTuple):
    most: int
    unit: str
    way_out: str = "see docs/limits.md"

    def check(self, amount: int, place: str) -> None:
        if amount > self.most:
            raise LimitError(
                f"{place}: {brief(amount)} {self.unit} is past the limit of {self.most:,}; "
                f"{self.way_out}"
            )

    def check_code(self, code: Any, what: str) -> None:
        """Check a `GrayCode`'s size, without counting far past the limit."""
        self.check(code[: self.most + 1].size, f"{what} of {code!r}")


LENGTH = Limit(20_000, "entries")
ITEMS = Limit(1_000_000, "items to choose from")
DEPTH = Limit(2_000, "values in a pattern class, tree or triangulation")
PATTERNS = Limit(10_000, "patterns")
PATTERN_LENGTH = Limit(100, "entries")
TREE_PATTERN = Limit(64, "vertices")
LATTICE_LENGTH = Limit(200, "values in a lattice of permutations")
LATTICE_REGIONS = Limit(2_000_000, "regions in a lattice that must be held in memory")
MEMBERS = Limit(1_000_000, "or more members of a class", "use bottom() and top()")
TABLE = Limit(1_000_000, "or more permutations that must be held in memory")
ROWS = Limit(5_000, "rows", "a graph can be larger if it is given as a graph")
COLUMNS = Limit(5_000, "columns")
APPROXIMATE_RANK = Limit(128, "independent inexact rows", "give exact numbers")
VERTICES = Limit(1_000_000, "vertices")
EDGES = Limit(5_000_000, "edges")
TREE_VERTICES = Limit(2_000, "vertices in elimination trees or a hypergraph")
HYPEREDGES = Limit(5_000, "hyperedges")
SUBGRAPHS = Limit(5_000_000, "connected subgraphs to count over", "take a slice from the start")
POSET = Limit(5_000, "elements of a partial order")
SUBPOSETS = Limit(1_000_000, "sets of elements to count over", "take a slice from the start")
IDEAL_STATES = Limit(1_000_000, "or more states to count over", "take a slice from the start")
PARTITIONED = Limit(2_000, "items to split into blocks")
COMPOSED = Limit(1_000_000, "as a part of a composition", "count in larger units")
TREE_EDGES = Limit(5_000, "edges for spanning trees")
REFLECTIONS = Limit(100, "simple reflections")
GENERATORS = Limit(10_000, "generators of a group")
ROOTS = Limit(5_000, "positive roots", "type A has any rank as permutations")
FACTOR = Limit(50_000_000, "elements to hold", "give a range, a tuple or a GrayCode")
TRIANGLES = Limit(20_000_000, "triangles", "a complete graph's orientations are permutations")
WALKED = Limit(10**11, "objects to walk past", "an index of this listing is reached by walking")
READINGS = Limit(100_000, "or more places of a repeated object", "permute the positions instead")
GRAPH_NODES = Limit(2_000_000, "objects in a flip graph", "take a slice first")
FLIP_GRAPH = Limit(50_000_000, "objects in a flip graph", "take a slice first")
CORNERS = Limit(5_000, "or more corners")
CELL_CORNERS = Limit(
    5_000_000, "or more corners in the cells above one linear region", "give a bounded box"
)
UNITS = Limit(20_000, "hidden units")
SHAPE_DIMENSION = Limit(
    100, "dimensions, for its corners or volume", "hold some fixed, by a closed box"
)
POLYTOPE_VERTICES = Limit(2_000_000, "or more vertices", "stream them with vertex_blocks() (ext)")
REALISED_CLASSES = Limit(10_000, "or more classes in a linear program")
FILLED_REGIONS = Limit(1_000_000, "or more regions", "draw those in a smaller box")
DRAWN_OBJECTS = Limit(
    400, "or more objects", "draw a smaller case, or a slice (--limit) as a sheet"
)
DRAWN_ENTRIES = Limit(64, "entries in each object", "list them as text instead")
PAGE_OBJECTS = Limit(5_000, "or more objects", "export the polytope instead")
VERIFIED = Limit(16_000_000_000, "objects with a bit each")
VERIFIED_LINES = Limit(50_000_000, "lines to verify", "verify a smaller case")
FILE_BYTES = Limit(128 << 20, "bytes or more", "split the file")
NESTING = Limit(32, "levels of brackets")
DIGITS = Limit(100_000, "digits in a number")
FIELD_DEGREE = Limit(32, "as the degree of a number field", "give floats, or a tolerance")
EXPONENT = Limit(1_000, "as an exponent")
SURELY_THERE = 1 << 24  # bytes, fewer than Python itself takes; to ask the system is slow


def require_memory(size: int, what: str, way_out: str) -> None:
    """Refuse `size` bytes at once, rather than let the system kill the process later."""
    if size > SURELY_THERE and size > memory():
        raise LimitError(f"{what} would take {brief(size)} bytes, more than memory; {way_out}")
