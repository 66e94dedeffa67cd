"""The one sequence class."""

import operator
import random
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from graywalk import limits
from graywalk.arguments import integer
from graywalk.engine import streaming
from graywalk.engine.tuples import Integers, Pieces
from graywalk.errors import GraywalkError, InputError, NoSuchPartError, brief, in_figures
from graywalk.family import Family, Object, Public
from graywalk.lattice_methods import LatticeMethods

if TYPE_CHECKING:
    import networkx

_BLOCK_BYTES = 1 << 17  # two blocks and the tables share an L2 cache
_TUPLE_BYTES = 1 << 14
_FLIP_BATCH = 256
_SHOWN = 8
_FLIP_TYPE = np.dtype(np.int32)


class GrayCode(LatticeMethods, Sequence[Object]):
    """A lazy, immutable sequence of tuples, each one flip from the last. It behaves like `range`.

    Get one from a family, such as `permutations` or `regions`.

    >>> import graywalk as gw
    >>> code = gw.permutations(20)
    >>> code[10**18]
    (15, 19, 3, 9, 10, 18, 6, 12, 1, 14, 4, 16, 17, 8, 2, 5, 13, 7, 11, 20)
    >>> code.index(_)
    1000000000000000000
    """

    __slots__ = ("_family", "_slice")

    def __init__(self, family: Family, indices: range | None = None) -> None:
        self._family = family
        self._slice = indices

    @property
    def _indices(self) -> range:
        return range(self._family.size) if self._slice is None else self._slice

    def _head(self, most: int) -> range:
        """The first `most` indices, found without counting the rest."""
        if self._slice is None:
            return range(self._family.size_up_to(most))
        return self._slice[:most]

    @property
    def _start(self) -> tuple[int, bool]:
        """Where a cursor begins, and whether it goes backwards."""
        indices = self._slice or range(1)
        return indices.start, indices.step < 0

    @property
    def _most(self) -> int:
        """The size, or where that needs a walk, a bound that no cursor reaches."""
        return self.size if self._slice is not None or self._family.is_counted else sys.maxsize

    @property
    def size(self) -> int:
        """The exact number of objects. Unlike `len`, it has no ceiling."""
        indices = self._indices
        return max(0, (indices.stop - indices.start) * indices.step)

    def __len__(self) -> int:
        if self.size > sys.maxsize:
            raise OverflowError(f"{self!r} has too many objects for len(); use .size")
        return self.size

    def __bool__(self) -> bool:
        return not self._family.is_empty if self._slice is None else bool(self._slice)

    def __repr__(self) -> str:
        call = f"{self._family.name}({self._family.summary})"
        if self._slice is None:
            return f"<GrayCode {call}>"
        cut = self._as_slice()
        stop = "" if cut.stop is None else brief(cut.stop)
        return f"<GrayCode {call}[{brief(cut.start)}:{stop}{':-1' if cut.step < 0 else ''}]>"

    def _repr_html_(self) -> str:
        """A notebook's table: the size, if it needs no count, and the first objects."""
        from html import escape

        first = list(self[: _SHOWN + 1])
        known = self._slice is not None or self._family.is_counted or len(first) <= _SHOWN
        size = f"{in_figures(self.size)} objects" if known else "not yet counted"
        cells = [(str(i), escape(brief(x))) for i, x in enumerate(first[:_SHOWN])]
        cells += [("&vellip;", "")] * (len(first) > _SHOWN)
        rows = "".join(f"<tr><th>{i}</th><td><code>{text}</code></td></tr>" for i, text in cells)
        return f"<table><caption><code>{escape(repr(self))}</code>: {size}</caption>{rows}</table>"

    def __eq__(self, other: object) -> bool:
        """Whether both are the same slice of the same family, made from equal arguments."""
        if not isinstance(other, GrayCode):
            return NotImplemented
        mine, theirs = self._family, other._family
        same_family = (mine.name, mine.arguments) == (theirs.name, theirs.arguments)
        return same_family and (self._slice is other._slice or self._indices == other._indices)

    def __hash__(self) -> int:
        return hash((self._family.name, self._family.width, self._family.fingerprint))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._slice is None:
            return Public(self._family.name), self._family.arguments
        return operator.getitem, (GrayCode(self._family), self._as_slice())

    def _as_slice(self) -> slice:
        indices = self._indices or range(0)
        return slice(indices.start, indices.stop if indices.stop >= 0 else None, indices.step)

    @overload
    def __getitem__(self, key: SupportsIndex) -> Object: ...

    @overload
    def __getitem__(self, key: slice) -> "GrayCode": ...

    def __getitem__(self, key: SupportsIndex | slice) -> "Object | GrayCode":
        if isinstance(key, slice):
            if key.step is not None and abs(operator.index(key.step)) != 1:
                raise InputError(
                    f"a slice with step {brief(key.step)} is no Gray code; "
                    "use step 1 or -1, or itertools.islice"
                )
            early = key.step != -1 and key.stop is not None and min(key.start or 0, key.stop) >= 0
            indices = self._head(operator.index(key.stop)) if early else self._indices
            return GrayCode(self._family, indices[key])
        position = operator.index(key)
        try:
            index = (self._head(position + 1) if position >= 0 else self._indices)[position]
        except IndexError:
            outside = f"index {brief(position)} is outside {brief(self.size)} objects"
            raise IndexError(outside) from None
        return self._family.spell(self._family.row(index))

    def __iter__(self) -> Iterator[Object]:
        rows = max(1, _TUPLE_BYTES // max(1, self._family.width))
        return self._family.objects(self.blocks(rows))

    def __reversed__(self) -> Iterator[Object]:
        return iter(self[::-1])

    def __contains__(self, x: object) -> bool:
        if not isinstance(x, Iterable):
            return False
        if self._slice is None:
            return self._family.contains(tuple(x))
        index = self._family.index(tuple(x))
        return index is not None and index in self._slice

    def index(self, x: Iterable[Any], start: int = 0, stop: int | None = None) -> int:
        """The position of `x`, found without a walk. It is a `ValueError` if `x` is not here."""
        x = tuple(x)
        index = self._family.index(x)
        if index is not None and (self._slice, start, stop) == (None, 0, None):
            return index
        if index is None or index not in self._indices[start:stop]:
            raise InputError(f"{brief(x)} is not in {self!r}")
        return self._indices.index(index)

    def count(self, x: object) -> int:
        """1 if `x` is here and 0 if not, as with `range`. The number of objects is `size`."""
        if not isinstance(x, Iterable):
            return 0
        index = self._family.index(tuple(x))
        return int(index is not None and (self._slice is None or index in self._slice))

    @property
    def is_cyclic(self) -> bool:
        """Whether the last object is one flip from the first."""
        if not self._family.gray or self.size < 2:
            return False
        return self._family.adjacent(*(self._family.row(self._indices[end]) for end in (0, -1)))

    def flips(self) -> Iterator[Any]:
        """The `size - 1` changes from each object to the next."""
        blocks, width = self.flip_blocks(_FLIP_BATCH), self._family.flip_width
        if not width:
            return Integers(blocks)  # type: ignore[no-any-return]
        return Pieces(blocks, np.dtype((_FLIP_TYPE, (width,))), None, self._family.flip)  # type: ignore[no-any-return]

    def flip_blocks(self, rows: int | None = None) -> Iterator[NDArray[np.int32]]:
        """The flips as new `int32` arrays, each of `rows` flips except perhaps the last.

        Where a flip has several integers, as a `Jump` does, the arrays are 2-D.
        """
        family = self._family
        if not family.gray:
            raise GraywalkError(
                "a listing in any order has no flips; leave out gray=False (--any-order)"
            )
        if family.writes_flips:
            width = family.flip_width or 1
            shape, rows = (width,) if family.flip_width else (), self._block_rows(rows, 4 * width)
            cursor = streaming.FlipRows(family.flip_cursor(*self._start), width)
            return streaming.row_blocks(cursor, self._most - 1, rows, rows, shape, _FLIP_TYPE)
        rows = self._block_rows(rows, family.width * family.dtype.itemsize)
        return streaming.flips_from_rows(self._blocks(rows + 1, rows), family.flips_between)

    def blocks(self, rows: int | None = None, packed: bool = False) -> Iterator[NDArray[Any]]:
        """The objects as new 2-D arrays, each of `rows` rows except perhaps the last.

        By default a block fits the cache. With `packed`, a sign vector takes one bit an entry, 1
        for negative, as in `np.packbits(..., bitorder="little")`.
        """
        row_bytes = self._family.width * self._family.dtype.itemsize
        rows = self._block_rows(rows, (row_bytes + 7) // 8 if packed else row_bytes)
        return self._blocks(rows, rows, packed)

    def _block_rows(self, rows: int | None, row_bytes: int) -> int:
        if rows is None:
            return max(1, _BLOCK_BYTES // max(1, row_bytes))
        rows = integer(rows, "rows", least=1)
        if rows * max(1, row_bytes) > streaming.KERNEL_BYTES:
            rows = max(1, self[:rows].size)
            limits.require_memory(rows * row_bytes, "one block", "ask for fewer rows")
        return rows

    def _blocks(self, first: int, rows: int, packed: bool = False) -> Iterator[NDArray[Any]]:
        family = self._family
        width = (family.width + 7) // 8 if packed else family.width
        dtype = np.dtype(np.uint8) if packed else family.dtype
        cursor = (family.packed_cursor if packed else family.cursor)(*self._start)
        return streaming.row_blocks(cursor, self._most, first, rows, (width,), dtype)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise InputError("a GrayCode stores no array to share; leave out copy=False")
        wanted = np.dtype(self._family.dtype if dtype is None else dtype)
        size = self.size * self._family.width * wanted.itemsize
        limits.require_memory(size, f"an array of {self!r}", "use blocks() or a slice")
        # Reading to the end lets a listing that is checked as it goes raise its error.
        blocks = list(self.blocks(max(1, self.size))) or [np.empty((0, self._family.width))]
        return blocks[0].astype(wanted, copy=False)

    def sample(self, k: int, seed: int | None = None) -> list[Object]:
        """`k` independent, exactly uniform objects. The same seed gives the same sample."""
        k = integer(k, "k")
        limits.require_memory(k * (8 * self._family.width + 48), "the sample", "ask for fewer")
        return [self[index] for index in uniform_indices(self.size, k, seed)]

    def part(self, k: int, n: int) -> "GrayCode":
        """Piece `k`, from 0, of `n` consecutive slices whose sizes differ by at most one."""
        n = integer(n, "the number of parts", least=1)
        k = operator.index(k)
        if not 0 <= k < n:
            raise NoSuchPartError(f"there is no part {brief(k)}: they run from 0 to {brief(n - 1)}")
        return self[self.size * k // n : self.size * (k + 1) // n]

    def graph(self) -> "networkx.Graph":
        """The flip graph: the objects, in order, and an edge for each two that are a flip apart."""
        import networkx

        limits.GRAPH_NODES.check(self.size, repr(self))
        rows = self.__array__()
        nodes = {row.tobytes(): x for row, x in zip(rows, self)}
        graph = networkx.Graph()
        graph.add_nodes_from(nodes.values())
        for row, x in zip(rows, nodes.values()):
            keys = (other.tobytes() for other in self._family.neighbours(row))
            graph.add_edges_from((x, nodes[key]) for key in keys if key in nodes)
        return graph

    def encode(self, x: Iterable[Any]) -> Object:
        """For a tree, triangulation or tiling, the (signed) permutation that it is listed by."""
        return self._family.encode(tuple(x))

    def decode(self, permutation: Iterable[int]) -> Object:
        """The inverse of `encode`."""
        return self._family.decode(tuple(permutation))

    def point(self, signs: Iterable[Any]) -> tuple[Fraction, ...]:
        """An exact point inside a region. For an orientation, one value for each of `vertices`."""
        return self._family.point(tuple(signs))

    @property
    def edges(self) -> tuple[Object, ...]:
        """For orientations, the graph's edges in the input's order."""
        return self._of_graph("edges")

    @property
    def vertices(self) -> Object:
        """For orientations, the graph's vertices in the input's order."""
        return self._of_graph("vertices")

    def _of_graph(self, name: str) -> Object:
        if not hasattr(self._family, name):
            raise AttributeError(f"{self._family.name} has no {name}; orientations do")
        return tuple(getattr(self._family, name))


def family_of(code: GrayCode) -> Family:
    """The family behind a code, for the rest of the package."""
    return code._family


def indices_of(code: GrayCode) -> range:
    """The indices of a code's objects in its family's listing."""
    return code._indices


def is_whole(code: GrayCode) -> bool:
    """Whether a code is all of its family's listing, forwards."""
    return code._slice is None or code._slice == range(code._family.size)


def ready_lines(code: GrayCode, encode: Callable[[Any], Any]) -> Iterator[NDArray[Any]] | None:
    """The code's text as blocks of bytes, one line a row, if its family has a way to write that."""
    found = code._family.line_cursor(*code._start, encode)
    if found is None:
        return None
    rows = _BLOCK_BYTES // found[1]
    return streaming.row_blocks(found[0], code.size, rows, rows, found[1:], np.dtype(np.uint8))


def uniform_indices(size: int, k: int, seed: int | None) -> Iterator[int]:
    """Draw by rejection from the generator's raw bits, which no Python version changes."""
    if k and not size:
        raise InputError("an empty slice has nothing to sample")
    bits = random.Random(None if seed is None else operator.index(seed)).getrandbits
    for _ in range(k):
        while (index := bits((size - 1).bit_length())) >= size:
            pass
        yield index
