"""What else may be true of a family. Its order or its form says so by deriving from these."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from graywalk.code.order import Row
from graywalk.engine import Cursor
from graywalk.errors import GraywalkError

if TYPE_CHECKING:
    from graywalk.arrangements.hyperplanes import Hyperplanes
    from graywalk.arrangements.inspection import Inspection
    from graywalk.lattices.congruence import Congruence


class Classes(ABC):
    """The rows stand for the classes of a congruence on regions, unless `is_lattice` says not."""

    is_lattice = True

    @property
    @abstractmethod
    def congruence(self) -> "Congruence": ...

    @abstractmethod
    def places(self, row: Row) -> Sequence[int] | None:
        """The place in each fibre of the region that it stands for, if any."""

    @abstractmethod
    def row_at(self, places: Sequence[int]) -> Row: ...


class Steps(ABC):
    """A step may be several flips, such as the hyperplanes that lie between two regions."""

    @abstractmethod
    def distances(self, rows: NDArray[Any], others: NDArray[Any]) -> NDArray[Any]:
        """How many flips lie between each row and its other, which may be one for all."""

    @abstractmethod
    def crossings(self, index: int, backwards: bool, steps: int) -> Iterator[NDArray[Any]]:
        """Arrays of the shape (k, 2), each of whole steps.

        Column 0 is the flip, and column 1 is 1 where that flip completes a step.
        """

    @abstractmethod
    def way_through(self, rows: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The crossings from each row to the next, and the rows before and after each crossing."""


class Regions(Steps):
    """The rows are regions of `hyperplanes`."""

    hyperplanes: "Hyperplanes"

    @abstractmethod
    def signs(self, rows: NDArray[Any]) -> NDArray[Any]:
        """The rows as 1 and -1."""

    @abstractmethod
    def point(self, row: Row) -> tuple[Fraction, ...]: ...

    @abstractmethod
    def walls(self, row: Row) -> tuple[int, ...]: ...

    @abstractmethod
    def inspection(self) -> "Inspection":
        """It finds points and walls for whole blocks, in one thread."""

    def points_along(self, index: int, most: int, rows: int) -> Iterator[NDArray[Any]] | None:
        """Blocks of points from this index on, if the walk can find them on its way."""
        return None

    @abstractmethod
    def why_no_lattice(self) -> GraywalkError: ...


class Bijection(ABC):
    """The rows stand for (signed) permutations of 1..n."""

    n: int
    signed: bool

    @abstractmethod
    def encode(self, row: Row) -> Row | None: ...

    @abstractmethod
    def decode(self, word: Row) -> Row | None: ...


class Vertices(ABC):
    """The rows stand for the vertices of a polytope, although they are no regions."""

    dimension: int

    @abstractmethod
    def coordinates(self, rows: NDArray[Any]) -> NDArray[Any]: ...


class Reflections(ABC):
    """The rows are the elements of a reflection group."""

    roots: Sequence[tuple[Any, ...]]
    rank: int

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


class InPieces(ABC):
    """It can be cut into consecutive pieces without a walk, although their sizes are not known."""

    @abstractmethod
    def pieces(self, wanted: int) -> Iterator[Any]: ...

    @abstractmethod
    def piece_cursor(self, piece: Any) -> tuple[Cursor, Callable[[], Any]]:
        """A cursor on one, and a function that gives what is left of it, or None."""

    @property
    def is_one_short_piece(self) -> bool:
        """Then it can be shared out only by indices, and is quick to count and to walk."""
        return False


class Packing(ABC):
    @abstractmethod
    def packed_cursor(self, index: int, backwards: bool) -> Cursor:
        """Its rows have a bit for each entry."""


class ReadyLines(ABC):
    @abstractmethod
    def line_cursor(
        self, index: int, backwards: bool, encode: Callable[[NDArray[Any]], Any]
    ) -> tuple[Cursor, int] | None:
        """A quicker way to the lines that `encode` makes, if any: a cursor, and their length."""
