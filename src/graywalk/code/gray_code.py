"""The one sequence class."""

import operator
import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from graywalk import limits
from graywalk.arguments import integer
from graywalk.catalogue import WHERE
from graywalk.code.extra_methods import ExtraMethods
from graywalk.code.extras import Block, Indices
from graywalk.code.family import Family
from graywalk.code.flip_graphs import FlipGraphMethods
from graywalk.code.flip_type import FLIP_DTYPE
from graywalk.code.form import Object
from graywalk.code.lattice_methods import LatticeMethods
from graywalk.code.many_indices import (
    as_integers,
    indices_of_rows,
    places_in,
    rows_at,
    uniform_indices,
)
from graywalk.code.notebook import html_table
from graywalk.engine import index_type
from graywalk.engine.output import streaming
from graywalk.errors import GraywalkError, InputError, NoSuchPartError, brief, warn
from graywalk.foreign.items import comparable
from graywalk.public import public

_BLOCK_BYTES = 1 << 17  # two blocks and the tables share an L2 cache
_TUPLE_BYTES = 1 << 14
_FLIP_BATCH = 256


@public
class GrayCode(LatticeMethods, ExtraMethods, FlipGraphMethods, Sequence[Object]):
    """A lazy, immutable sequence of tuples, each one flip from the last. It behaves like `range`.

    Get one from a family, such as `permutations` or `regions`.

    >>> import graywalk as gw
    >>> code = gw.permutations(20)
    >>> code[10**18]
    (15, 19, 3, 9, 10, 18, 6, 12, 1, 14, 4, 16, 17, 8, 2, 5, 13, 7, 11, 20)
    >>> code.index(_)
    1000000000000000000
    """

    __slots__ = ("_family", "_order", "_slice")

    def __init__(self, family: Family, indices: range | None = None) -> None:
        self._family, self._order, self._slice = family, family.order, indices

    @property
    def _indices(self) -> range:
        if self._slice is None:
            return range(self._order.known_size or self._order.tree.size)
        return self._slice

    def _head(self, most: int) -> range:
        """The first `most` indices, found without counting the rest."""
        if self._slice is None:
            return range(self._order.tree.size_up_to(most))
        return self._slice[:most]

    @property
    def _start(self) -> tuple[int, bool]:
        """Where a cursor begins, and whether it goes backwards."""
        indices = self._slice or range(1)
        return indices.start, indices.step < 0

    @property
    def _most(self) -> int:
        """The size, or where that needs a walk, a bound that no cursor reaches."""
        return self.size if is_counted(self) else sys.maxsize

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
        return bool(self._head(1))

    def __repr__(self) -> str:
        if self._slice is None:
            return f"<GrayCode {self._family}>"
        cut = self._as_slice()
        stop = "" if cut.stop is None else brief(cut.stop)
        return (
            f"<GrayCode {self._family}[{brief(cut.start)}:{stop}{':-1' if cut.step < 0 else ''}]>"
        )

    def _repr_html_(self) -> str:
        """A notebook's table: the size, if it needs no count, and the first objects."""
        return html_table(self, is_counted(self))

    def __eq__(self, other: object) -> bool:
        """Whether both are the same slice of the same family, made from equal arguments."""
        if not isinstance(other, GrayCode):
            return NotImplemented
        mine, theirs = self._family, other._family
        same_family = mine.maker == theirs.maker and comparable(mine.arguments) == comparable(
            theirs.arguments
        )
        return same_family and (self._slice is other._slice or self._indices == other._indices)

    def __hash__(self) -> int:
        return hash((self._family.name, self._order.width, self._family.fingerprint))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._slice is None:
            return self._family.maker, self._family.arguments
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
            raise self._outside(position) from None
        return self._family.form.decode(self._order.row(index))

    def _outside(self, index: int) -> IndexError:
        return IndexError(f"index {brief(index)} is outside {brief(self.size)} objects")

    def __iter__(self) -> Iterator[Object]:
        if self._family.form.follows_flips and self._family.gray and self:
            first = self._order.row(self._start[0])
            return self._family.form.objects_along(first, self.flip_blocks(_TUPLE_BYTES // 8))
        rows = max(1, _TUPLE_BYTES // max(1, self._order.width))
        return self._family.form.objects(self.blocks(rows))

    def __reversed__(self) -> Iterator[Object]:
        return iter(self[::-1])

    def __contains__(self, x: object) -> bool:
        return any(self._occurrences(x))

    def index(self, x: Iterable[Any], start: int = 0, stop: int | None = None) -> int:
        """The position of `x`. It is a `ValueError` if `x` is not here."""
        row = self._family.form.read(x := self._family.form.as_object(x))
        index = None if row is None else self._order.index(row)
        if index is not None and (self._slice, start, stop) == (None, 0, None):
            return index
        if index is None or index not in self._indices[start:stop]:
            raise InputError(f"{brief(x)} is not in {self!r}")
        return self._indices.index(index)

    def count(self, x: object) -> int:
        """How often `x` is here, as with `range`. The number of objects is `size`."""
        if self._slice is None and self._family.unfiltered.base is self._family:
            x = self._family.form.as_object(x) if isinstance(x, Iterable) else None
            return self._family.form.times(x) if x is not None and x in self else 0
        return sum(self._occurrences(x))

    def _occurrences(self, x: object) -> Iterator[bool]:
        """Whether each row that stands for `x` is here, or, if fewer, each object here is `x`."""
        form, indices = self._family.form, self._slice
        x = form.as_object(x) if isinstance(x, Iterable) else None
        if x is not None and indices is not None and form.repeats > max(1, self.size):
            limits.READINGS.check(self.size, repr(self))
            yield from (comparable(x) == comparable(y) for y in self)
        elif x is not None:
            for tried, row in enumerate(form.readings(x)):
                limits.READINGS.check(tried, repr(self))
                is_listed = self._order.holds(row)
                yield is_listed and (indices is None or self._order.index(row) in indices)

    @property
    def is_cyclic(self) -> bool:
        """Whether the last object is one flip from the first."""
        if not self._family.gray or self.size < 2:
            return False
        return self._order.adjacent(*(self._order.row(self._indices[end]) for end in (0, -1)))

    def flips(self) -> Iterator[Any]:
        """The `size - 1` changes from each object to the next."""
        return self._family.flip_type.decode_blocks(self.flip_blocks(_FLIP_BATCH))

    def flip_blocks(self, rows: int | None = None) -> Iterator[NDArray[np.int32]]:
        """The flips as new `int32` arrays, each of `rows` flips except perhaps the last.

        By default they are as long as those of `blocks()`, so that the two can be zipped.

        Where a flip has several integers, as a `Jump` does, the arrays are 2-D. In the near order
        they have two columns: the hyperplane crossed, and 1 where that crossing completes a step.
        """
        if not self._family.gray:
            if self._family.cells and not self._family.regions:
                raise GraywalkError(
                    f"{self._family.name} has no flips; hamiltonian_path() seeks an order that has"
                )
            way = 'gray="near" (--near)' if self._family.regions else "gray=True, where it applies,"
            raise GraywalkError(f"a listing in any order has no flips; {way} has them")
        if self._family.gray == "near":
            return streaming.recut(
                crossings_of(self),
                _BLOCK_BYTES // 8 if rows is None else integer(rows, "rows", least=1),
            )
        width = self._order.flip_type.width
        cursor, shape = self._order.flip_cursor(*self._start), (width,) if width else ()
        if rows is not None:
            rows = self._block_rows(rows, 4 * (width or 1))
            return streaming.row_blocks(cursor, self._most - 1, rows, shape, FLIP_DTYPE)
        rows = self._block_rows(None, self._order.width * self._order.dtype.itemsize)
        many = rows * max(1, _BLOCK_BYTES // ((width or 1) * rows))
        blocks = streaming.row_blocks(cursor, self._most - 1, many, shape, FLIP_DTYPE)
        return blocks if many == rows else streaming.split(blocks, rows)

    def blocks(self, rows: int | None = None, packed: bool = False) -> Iterator[NDArray[Any]]:
        """The objects as new 2-D arrays, each of `rows` rows except perhaps the last.

        By default a block fits the cache. With `packed`, a sign vector takes one bit an entry, 1
        for negative, as in `np.packbits(..., bitorder="little")`.
        """
        order = self._order
        if not packed:
            cursor, width, dtype = order.cursor(*self._start), order.width, order.dtype
        elif order.as_packed is not None:
            cursor, dtype = order.as_packed.packed_cursor(*self._start), np.dtype(np.uint8)
            width = (order.width + 7) // 8
        else:
            raise InputError(f"{self._family.name} has no packed rows; leave out packed=True")
        rows = self._block_rows(rows, width * dtype.itemsize)
        return streaming.row_blocks(cursor, self._most, rows, (width,), dtype)

    def point_blocks(self, rows: int | None = None) -> Iterator[NDArray[np.float64]]:
        """For regions and orientations, a point strictly inside each, in step with `blocks(rows)`.

        The point is proved to be inside, and is near the middle. If a region is too thin to hold a
        point of floats, its point is all NaN, and there is one warning.

        >>> import graywalk as gw
        >>> code = gw.regions([[1], [1]], [0, 4], gray=False, within=gw.box(-2, 6))
        >>> next(code.point_blocks()).round(9).tolist()
        [[5.0], [2.0], [-1.0]]
        """
        regions, (index, backwards) = self._regions("point"), self._start
        rows = self._block_rows(rows, self._order.width * self._order.dtype.itemsize)
        is_along = not backwards and self._family.unfiltered is self._family
        if is_along and (points := regions.points_along(index, self._most, rows)) is not None:
            return points
        return map(regions.point_finder(), self.blocks(rows))

    def wall_blocks(self, rows: int | None = None, packed: bool = False) -> Iterator[NDArray[Any]]:
        """For regions and orientations, which rows are each one's `walls`, as arrays of `bool`.

        They are in step with `blocks(rows, packed)`. With `packed`, an entry takes one bit.

        >>> import graywalk as gw
        >>> next(gw.regions([[1, 0], [0, 1], [1, 1]]).wall_blocks(2)).tolist()
        [[True, True, False], [False, True, True]]
        """
        regions, width = self._regions("wall"), self._order.width
        if not packed:
            return map(regions.wall_finder(), self.blocks(rows))
        rows = self._block_rows(rows, (width + 7) // 8)
        return (np.packbits(block, 1, "little") for block in self.wall_blocks(rows))

    def _block_rows(self, rows: int | None, row_bytes: int) -> int:
        if rows is None:
            return max(1, _BLOCK_BYTES // max(1, row_bytes))
        rows = integer(rows, "rows", least=1)
        if rows * max(1, row_bytes) > streaming.KERNEL_BYTES:
            rows = max(1, self[:rows].size)
            limits.require_memory(rows * row_bytes, "one block", "ask for fewer rows")
        return rows

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise InputError("a GrayCode stores no array to share; leave out copy=False")
        if self._family.form.hides_numbers:
            warn(
                f"an array of this code holds {self._family.form.rows_hold}, and not your numbers. "
                "Give list(code) for those, or use blocks() or take() if the rows are meant"
            )
        return rows_of(self, dtype)

    def sample(self, k: int, seed: int | None = None) -> list[Object]:
        """`k` independent, exactly uniform objects. The same seed gives the same sample."""
        k = integer(k, "k")
        limits.require_memory(k * (8 * self._order.width + 48), "the sample", "ask for fewer")
        rows = self.take(np.array(list(uniform_indices(self.size, k, seed)), index_type(self.size)))
        return list(self._family.form.objects(iter([rows][:k])))

    def take(self, indices: Iterable[SupportsIndex]) -> Block:
        """The rows at these indices, as one array like a block.

        >>> import graywalk as gw
        >>> gw.permutations(3).take([2, -1]).tolist()
        [[3, 1, 2], [2, 1, 3]]
        """
        at = as_integers(indices, "indices")
        if at.ndim != 1:
            raise InputError(f"indices must be a flat sequence, not of the shape {at.shape}")
        low, high = int(at.min(initial=0)), int(at.max(initial=-1))
        known = self._indices if low < 0 else self._head(high + 1)
        size, reach = (known.stop - known.start) * known.step, max(known.start + 1, known.stop)
        if at.size and not -size <= low <= high < size:
            raise self._outside(high if high >= size else low)
        at = at.astype(index_type(reach))
        at = at % size if low < 0 else at
        return rows_at(self._order, known.start + known.step * at, reach)

    def indices(self, rows: Any) -> Indices:
        """The inverse of `take`, as `int64`, or as objects if `size` needs more."""
        table, width = as_integers(rows, "rows"), self._order.width
        if len(table) and table.shape[1:] != (width,):
            raise InputError(f"rows must have the shape (k, {width}), not {table.shape}")
        found = indices_of_rows(self._family, table)
        if self._slice is not None:
            found = places_in(self._slice, found)
        for k in np.flatnonzero(found < 0)[:1].tolist():
            raise InputError(f"row {k}, {brief(table[k].tolist())}, is not in {self!r}")
        return found.astype(index_type(max(self._most, int(found.max(initial=0)) + 1)))

    def part(self, k: int, n: int) -> "GrayCode":
        """Piece `k`, from 0, of `n` consecutive slices whose sizes differ by at most one."""
        n = integer(n, "the number of parts", least=1)
        k = operator.index(k)
        if not 0 <= k < n:
            raise NoSuchPartError(f"there is no part {brief(k)}: they run from 0 to {brief(n - 1)}")
        return self[self.size * k // n : self.size * (k + 1) // n]

    @public
    def where(
        self,
        what: Any = None,
        equal: Any = None,
        at_least: Any = None,
        at_most: Any = None,
        prefix: Any = None,
        args: tuple[Any, ...] = (),
        on: str | None = None,
    ) -> "GrayCode":
        """The objects that meet a condition, as a code without flips.

        Strings, products, permutations, combinations and the like are not walked, and come in the
        lexicographic order of their rows. Any other code, or a slice, is filtered in its own order.

        Args:
            what: Weights, the name of a statistic, or a tuple of names.
            equal, at_least, at_most: Bounds on that sum. A float stands for the decimal that it
                prints as. For vectors each is a vector, in which None leaves an entry free.
            prefix: A function for which `prefix(row, k, *args)` must be true for each k from 1 to
                the length. It may read only `row[:k]`.
            args, on: As for `total`.

        >>> import graywalk as gw
        >>> list(gw.combinations(5, 2).where([1, 2, 3, 4, 5], equal=6))
        [(1, 5), (2, 4)]
        >>> gw.permutations(20).where("descents", equal=1).size
        1048555
        """
        chosen: GrayCode = pkgutil.resolve_name(WHERE)(
            self, what, equal, at_least, at_most, prefix, args, on
        )
        return chosen


def family_of(code: GrayCode) -> Family:
    """The family behind a code, for the rest of the package."""
    return code._family


def rows_of(code: GrayCode, dtype: DTypeLike | None = None) -> Block:
    """All its rows as one array."""
    order = code._order
    wanted = np.dtype(order.dtype if dtype is None else dtype)
    size = code.size * order.width * wanted.itemsize
    limits.require_memory(size, f"an array of {code!r}", "use blocks() or a slice")
    # Reading to the end lets a listing that is checked as it goes raise its error.
    blocks = list(code.blocks(max(1, code.size))) or [np.empty((0, order.width))]
    return blocks[0].astype(wanted, copy=False)


def indices_of(code: GrayCode) -> range:
    """The indices of a code's objects in its family's listing."""
    return code._indices


def start_of(code: GrayCode) -> tuple[int, bool]:
    """The index at which a walker begins, and whether it goes backwards."""
    return code._start


def most_of(code: GrayCode) -> int:
    """How many objects to ask of a walker, without counting them. No walk gets past 64 bits."""
    return min(code._most, sys.maxsize)


def is_counted(code: GrayCode) -> bool:
    """Whether a code's size is known without a walk."""
    return code._slice is not None or code._order.tree.is_counted


def is_whole(code: GrayCode) -> bool:
    """Whether a code is all of its family's listing, forwards."""
    return code._slice is None or code._slice == range(code._family.order.tree.size)


def is_sequential(code: GrayCode) -> bool:
    """Whether a code is the whole of a family that has an automaton."""
    return code._family.automaton is not None and code._slice is None


def crossings_of(code: GrayCode) -> Iterator[NDArray[np.int32]]:
    assert code._family.steps is not None
    return code._family.steps.crossings(*code._start, code._most - 1)


def ready_lines(code: GrayCode, encode: Callable[[Any], Any]) -> Iterator[NDArray[Any]] | None:
    """The code's text as blocks of bytes, one line a row, if its family has a way to write that."""
    if (lines := code._order.as_lines) is None or not code:
        return None
    if (found := lines.line_cursor(*code._start, encode)) is None:
        return None
    rows = _BLOCK_BYTES // found[1]
    return streaming.row_blocks(found[0], code.size, rows, found[1:], np.dtype(np.uint8))
