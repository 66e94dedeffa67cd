"""What a `GrayCode` needs to know about one kind of object."""

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from graywalk.engine.alphabet import Alphabet
from graywalk.engine.tuples import Tuples
from graywalk.errors import InputError

if TYPE_CHECKING:
    from graywalk.engine.uneven_tree import UnevenTree
    from graywalk.lattices.congruence import Congruence

Object = tuple[Any, ...]


class Cursor(Protocol):
    """A place in a listing."""

    def write_rows(self, out: Any, count: int) -> int:
        """Write up to `count` rows and return their number, which is 0 only at the end."""


class Punctuation(NamedTuple):
    """What surrounds the entries of a line: one separator, or a joint after each entry."""

    separator: str
    opening: str = ""
    closing: str = ""
    joints: Sequence[str] = ()


class Public:
    """A top-level name. Pickles hold only these, so that modules are free to move."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return pkgutil.resolve_name(f"graywalk:{self.name}")(*arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, (f"graywalk:{self.name}",)


class Family(ABC):
    """A whole listing. A row is an object as integers, and `alphabet` spells the object from it."""

    name: str
    """The public function that makes this family from `arguments`."""
    arguments: tuple[Any, ...]
    summary: str
    """The arguments in short, for a `repr`."""
    width: int
    dtype: np.dtype[Any] = np.dtype(np.int8)
    gray = True
    separator = " "
    """What stands between the words of the text form."""
    flip_width = 0
    """How many integers make a flip, or 0 if it is a bare one."""
    writes_flips = True
    """Whether `flip_cursor` gives the flips. If not, `flips_between` finds them."""
    fingerprint = 0
    """Tells apart the hashes of codes that share a name and a width."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    @property
    @abstractmethod
    def alphabet(self) -> Alphabet: ...

    @property
    @abstractmethod
    def words(self) -> Alphabet:
        """The alphabet of the text form."""

    @abstractmethod
    def row(self, index: int) -> Sequence[int]: ...

    @abstractmethod
    def index(self, x: Object) -> int | None: ...

    @abstractmethod
    def cursor(self, index: int, backwards: bool) -> Cursor: ...

    @abstractmethod
    def find(self, x: Object) -> Sequence[int] | None:
        """The row of `x`, if it is an object."""

    @abstractmethod
    def adjacent(self, row: Sequence[int], other: Sequence[int]) -> bool:
        """Whether two objects are one flip apart."""

    @abstractmethod
    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        """Rows one flip away, some perhaps no objects. A pair may be named from one end only."""

    @abstractmethod
    def parse(self, text: str) -> Object:
        """The inverse of the text form."""

    @property
    def is_counted(self) -> bool:
        """Whether `size` is known without a walk."""
        return True

    @property
    def base(self) -> "Family":
        """For a result of `quotient`, the whole lattice. Any other family is its own."""
        return self

    @property
    def is_empty(self) -> bool:
        return False

    def size_up_to(self, most: int) -> int:
        """The smaller of `size` and `most`, which may be far quicker to find."""
        return min(self.size, most)

    def spell(self, row: Sequence[int]) -> Object:
        return self.alphabet.spell(row)

    def objects(self, blocks: Iterator[NDArray[Any]]) -> Iterator[Object]:
        return Tuples(blocks, self.width, self.alphabet)

    def punctuation(self, as_json: bool) -> Punctuation:
        return Punctuation(", ", "[", "]") if as_json else Punctuation(self.separator)

    @property
    def uneven_tree(self) -> "UnevenTree | None":
        return None

    def bookmark(self, index: int) -> Any:
        """What another process needs in order to start at `index` without counting, if anything."""
        return None if self.uneven_tree is None else self.uneven_tree.seek(index)

    def use_bookmark(self, bookmark: Any) -> None:
        if self.uneven_tree is not None:
            self.uneven_tree.bookmarks[bookmark.position] = bookmark

    def flip_cursor(self, index: int, backwards: bool) -> Any:
        return self.cursor(index, backwards)

    def flips_between(self, rows: NDArray[Any]) -> NDArray[np.int32]:
        """The flip from each row to the next."""
        raise NotImplementedError

    def flip(self, row: Any) -> Any:
        """A flip, from its row in a block."""
        return row

    def encode(self, x: Object) -> Object:
        raise InputError(f"{self.name} is not listed through permutations, so it has no encode")

    def decode(self, permutation: Object) -> Object:
        raise InputError(f"{self.name} is not listed through permutations, so it has no decode")

    def contains(self, x: Object) -> bool:
        return self.find(x) is not None

    def labels(self) -> list[str]:
        """A name for each column of a row."""
        return [str(column) for column in range(self.width)]

    @property
    def congruence(self) -> "Congruence":
        """If the objects form a lattice, the congruence on regions whose classes they are."""
        raise InputError(
            f"{self.name}({self.summary}) is no lattice of regions, nor a quotient of one; "
            "see docs/quotients.md for the families that are"
        )

    def places(self, x: Object) -> Sequence[int] | None:
        """In a lattice, the place in each fibre of the region that `x` stands for, if any."""
        raise NotImplementedError

    def row_at(self, places: Sequence[int]) -> Sequence[int]:
        """The inverse of `places`, as a row."""
        raise NotImplementedError

    def line_cursor(
        self, index: int, backwards: bool, encode: Callable[[NDArray[Any]], Any]
    ) -> tuple[Cursor, int] | None:
        """A quicker way to the lines that `encode` makes, if any: a cursor, and their length."""
        return None

    def packed_cursor(self, index: int, backwards: bool) -> Cursor:
        raise InputError(f"{self.name} has no packed rows; leave out packed=True")

    def point(self, x: Object) -> tuple[Fraction, ...]:
        raise InputError(f"{self.name} has no points; they belong to regions and orientations")


def narrowest(largest: int) -> np.dtype[Any]:
    """The narrowest signed type that holds ±`largest`."""
    return np.min_scalar_type(-max(0, largest) - 1)
