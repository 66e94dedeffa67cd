"""What else may be true of a family. Its order or its form says so."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.walker import Walker
from graywalk.errors import GraywalkError

if TYPE_CHECKING:
    from graywalk.arrangements.hyperplanes import Hyperplanes
    from graywalk.arrangements.shapes.shape import Shape
    from graywalk.lattices.congruence import Congruence


Row = Sequence[int]
"""One object."""
Block = NDArray[np.signedinteger[Any]]
"""A row for each of some objects."""
Indices = NDArray[Any]
"""Of some objects. Those of a long listing are Python's integers."""
Floats = NDArray[np.float64]
Piece = tuple[int, tuple[int, ...]]
"""Where a piece starts, and what is left of it, in a form that a checkpoint can hold."""


class Extras:
    """Each is None unless the order is so. An order that derives from an extra is its own."""

    @property
    def as_classes(self) -> "Classes | None":
        return None

    @property
    def as_listed(self) -> "ListedLattice | None":
        return None

    @property
    def as_steps(self) -> "Steps | None":
        return None

    @property
    def as_regions(self) -> "Regions | None":
        return None

    @property
    def as_cells(self) -> "Cells | None":
        return self.as_regions

    @property
    def as_affine(self) -> "PiecewiseAffine | None":
        return None

    @property
    def as_bijection(self) -> "Bijection | None":
        return None

    @property
    def as_vertices(self) -> "Vertices | None":
        return None

    @property
    def as_group(self) -> "Reflections | None":
        return None

    @property
    def as_pieces(self) -> "InPieces | None":
        return None

    @property
    def as_packed(self) -> "Packing | None":
        return None

    @property
    def as_lines(self) -> "ReadyLines | None":
        return None


class Classes(Extras, ABC):
    """The rows stand for the classes of a congruence on regions, unless `is_lattice` says not."""

    is_lattice = True

    @property
    def as_classes(self) -> "Classes":
        return self

    @property
    @abstractmethod
    def congruence(self) -> "Congruence": ...

    @abstractmethod
    def places(self, row: Row) -> Sequence[int] | None:
        """The place in each fibre of the region that it stands for, if any."""

    @abstractmethod
    def row_at(self, places: Sequence[int]) -> Row: ...


class ListedLattice(Extras, ABC):
    """The rows are the bottoms of a quotient that is held in memory. A method takes any member."""

    covers: NDArray[Any]
    """A row for each: the lower index, the upper one, and the column of the wall between them."""

    @property
    def as_listed(self) -> "ListedLattice":
        return self

    @property
    @abstractmethod
    def base(self) -> Row:
        """The least row."""

    @abstractmethod
    def bottom(self, row: Row) -> Row: ...

    @abstractmethod
    def top(self, row: Row) -> Row: ...

    @abstractmethod
    def members(self, row: Row) -> Block: ...

    @abstractmethod
    def join(self, row: Row, other: Row) -> Row: ...

    @abstractmethod
    def meet(self, row: Row, other: Row) -> Row: ...


class Steps(Extras, ABC):
    """A step may be several flips, such as the hyperplanes that lie between two regions."""

    @property
    def as_steps(self) -> "Steps":
        return self

    @abstractmethod
    def distances(self, rows: Block, others: Block) -> NDArray[Any]:
        """How many flips lie between each row and its other, which may be one for all."""

    @abstractmethod
    def crossings(self, index: int, backwards: bool, steps: int) -> Iterator[NDArray[Any]]:
        """Arrays of the shape (k, 2), each of whole steps.

        Column 0 is the flip, and column 1 is 1 where that flip completes a step.
        """

    @abstractmethod
    def way_through(self, rows: Block) -> tuple[NDArray[Any], NDArray[Any]]:
        """The crossings from each row to the next, and the rows before and after each crossing."""


class Cells(ABC):
    """The rows are convex polyhedra that tile a part of space. Each column is a form's sign."""

    @property
    @abstractmethod
    def dimension(self) -> int: ...

    @property
    @abstractmethod
    def free_coordinates(self) -> list[int]:
        """Those that no closed box holds fixed."""

    @abstractmethod
    def point(self, row: Row) -> tuple[Fraction, ...]: ...

    @abstractmethod
    def walls(self, row: Row) -> tuple[int, ...]: ...

    @abstractmethod
    def shape(self, row: Row) -> "Shape": ...

    @abstractmethod
    def locate(self, points: Any) -> Block:
        """The rows of their signs, or one row for one point."""

    @abstractmethod
    def point_finder(self) -> Callable[[Block], Floats]:
        """It serves whole blocks, in one thread."""

    @abstractmethod
    def wall_finder(self) -> Callable[[Block], NDArray[np.bool_]]:
        """Likewise."""

    def points_along(self, index: int, most: int, rows: int) -> Iterator[Floats] | None:
        """Blocks of points from this index on, if the walk can find them on its way."""
        return None

    def volumes(self, rows: Block) -> Floats:
        volumes = self.quick_volumes(rows)
        doubted = np.isnan(volumes)
        volumes[doubted] = [self.shape(row).volume() for row in rows[doubted].tolist()]
        return volumes

    @abstractmethod
    def quick_volumes(self, rows: Block) -> Floats:
        """With NaN for any that needs exact arithmetic."""

    @abstractmethod
    def bounds(self) -> Floats:
        """The forms that are positive in the tiled part, as in `forms`."""

    @abstractmethod
    def forms(self, rows: Block, which: NDArray[np.intp], columns: NDArray[np.intp]) -> Floats:
        """That of each column on the region `rows[which]`, turned to be positive there.

        A form has an entry for each free coordinate, and then its constant.
        """


class PiecewiseAffine(ABC):
    """The rows are the pieces of a function, which is affine on each."""

    @abstractmethod
    def affine_maps(self, rows: Block) -> tuple[Floats, Floats]:
        """The matrix and the constant on each."""


class Regions(Steps, Cells):
    """The rows are regions of `hyperplanes`."""

    hyperplanes: "Hyperplanes"

    @abstractmethod
    def signs(self, rows: Block) -> NDArray[Any]:
        """The rows as 1 and -1."""

    @abstractmethod
    def why_no_lattice(self) -> GraywalkError: ...


class Bijection(Extras, ABC):
    """The rows stand for (signed) permutations of 1..n."""

    n: int
    signed: bool

    @property
    def as_bijection(self) -> "Bijection":
        return self

    @abstractmethod
    def encode(self, row: Row) -> Row | None: ...

    @abstractmethod
    def decode(self, word: Row) -> Row | None: ...


class Vertices(Extras, ABC):
    """The rows stand for the vertices of a polytope, although they are no regions."""

    dimension: int

    @property
    def as_vertices(self) -> "Vertices":
        return self

    @abstractmethod
    def coordinates(self, rows: Block) -> NDArray[Any]: ...


class Reflections(ABC):
    """The rows are the elements of a reflection group."""

    roots: Sequence[tuple[Any, ...]]
    rank: int

    @property
    @abstractmethod
    def diagram(self) -> tuple[NDArray[np.intc], NDArray[Any]]:
        """The neighbours of each simple reflection, and the weights of the numbers game."""

    @property
    @abstractmethod
    def reflections(self) -> NDArray[np.intp]:
        """As in `RootSystem`."""

    @property
    @abstractmethod
    def levels(self) -> NDArray[np.intp] | None:
        """If its arrangement is supersolvable, the block of each root."""

    @abstractmethod
    def heights(self, row: Row) -> NDArray[Any]:
        """Where the numbers game stands at this element."""

    @abstractmethod
    def word(self, row: Row) -> tuple[int, ...]: ...

    @abstractmethod
    def element(self, word: Sequence[int]) -> Row: ...

    @abstractmethod
    def meet(self, row: Row, other: Row) -> Row:
        """In the weak order, which compares the sets of negative entries."""


class OnGraph:
    vertices: Sequence[Any]
    edges: Sequence[tuple[Any, ...]]


class InPieces(Extras, ABC):
    """It can be cut into consecutive pieces without a walk, although their sizes are not known."""

    @property
    def as_pieces(self) -> "InPieces":
        return self

    @abstractmethod
    def pieces(self, wanted: int) -> Iterator[Piece]: ...

    @abstractmethod
    def piece_cursor(self, piece: Piece) -> tuple[Walker, Callable[[], Piece | None]]:
        """A cursor on one, and a function that gives what is left of it, or None."""

    @property
    def is_one_short_piece(self) -> bool:
        """Then it can be shared out only by indices, and is quick to count and to walk."""
        return False


class Packing(Extras, ABC):
    """A row can be written with one bit an entry."""

    @property
    def as_packed(self) -> "Packing":
        return self

    @abstractmethod
    def packed_cursor(self, index: int, backwards: bool) -> Walker:
        """Its rows have a bit for each entry."""


class ReadyLines(Extras, ABC):
    """It can write text without making rows."""

    @property
    def as_lines(self) -> "ReadyLines":
        return self

    @abstractmethod
    def line_cursor(
        self, index: int, backwards: bool, encode: Callable[[NDArray[Any]], Any]
    ) -> tuple[Walker, int] | None:
        """A quicker way to the lines that `encode` makes, if any: a cursor, and their length."""
