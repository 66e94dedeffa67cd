"""The kinds of flip that the orders have."""

from collections.abc import Callable, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.code.flip_type import Flip, FlipType, Terms, Walk, sums_along
from graywalk.code.order import Block, Row
from graywalk.engine.output.jumps_between import jumps_between
from graywalk.engine.walker import Walker
from graywalk.languages.jumps import Jump, hops
from graywalk.public import public


@public
class Rotation(NamedTuple):
    """The vertex `up` takes the place of its parent `down`, which becomes its child."""

    up: int
    down: int


@public
class Exchange(NamedTuple):
    """What goes out and what comes in: an entry of a combination, or a diagonal.

    Where a row holds counts or parts, these are the places that lose 1 and gain 1.

    In a symmetric triangulation each is a tuple: the central edge, or a symmetric pair.
    """

    removed: Any
    added: Any


@public
class PairFlip(NamedTuple):
    """Each hyperedge that has the head `old` and holds `new` takes `new`. Both are positions."""

    old: int
    new: int


def _first_and_last_change(rows: Block, others: Block) -> NDArray[Any]:
    differs = rows != others
    return np.column_stack([differs.argmax(1), rows.shape[1] - 1 - differs[:, ::-1].argmax(1)])


def _entries(rows: Block, places: NDArray[Any]) -> NDArray[Any]:
    return rows[np.arange(len(rows)), places].astype(np.int64)  # type: ignore[no-any-return]


class _Swapping(FlipType[Flip]):
    has_running_sums = True

    def running_sums(self, terms: Terms, walk: Walk) -> Walker:
        """Signed permutations have no weights, so no flip negates an entry."""
        return sums_along(
            "AlongSwaps", (terms.table, terms.row - np.intc(terms.lowest)), terms, walk
        )


class AdjacentSwaps(_Swapping[int]):
    """The flip i swaps the entries i - 1 and i, and 0 negates the first."""

    def __init__(self, n: int) -> None:
        super().__init__(0, range(max(1, n)))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        return _first_and_last_change(rows, others)[:, 1]

    def apply(self, row: Row, flip: int) -> Row:
        if not flip:
            return [-row[0], *row[1:]]
        return [*row[: flip - 1], row[flip], row[flip - 1], *row[flip + 1 :]]


class Swaps(_Swapping[Sequence[int]]):
    """The flip (i, j) swaps the entries i and j."""

    def __init__(self, n: int) -> None:
        super().__init__(2, range(max(1, n)))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        return _first_and_last_change(rows, others)

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        (i, j), swapped = flip, list(row)
        swapped[i], swapped[j] = row[j], row[i]
        return swapped


class Replacements(FlipType[Sequence[int]]):
    """One entry of a sorted row goes out, and another comes in."""

    has_running_sums = True

    def __init__(self, stop: int) -> None:
        super().__init__(2, range(max(1, stop)))

    def decode(self, numbers: tuple[int, ...]) -> Exchange:
        return Exchange(*numbers)

    def running_sums(self, terms: Terms, walk: Walk) -> Walker:
        by_entry = np.zeros((len(terms.sums), terms.lowest + terms.table.shape[2]), np.longlong)
        by_entry[:, terms.lowest :] = terms.table[:, 0]
        return sums_along("AlongExchanges", (by_entry,), terms, walk)

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        """The entries between the two have moved along by one place."""
        first, last = _first_and_last_change(rows, others).T
        rises = _entries(rows, first) < _entries(others, first)
        removed, added = np.where(rises, [first, last], [last, first])
        return np.column_stack([_entries(rows, removed), _entries(others, added)])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return sorted(flip[1] if entry == flip[0] else entry for entry in row)


class Transfers(FlipType[Sequence[int]]):
    """One entry loses 1, and another gains it.

    A negative entry turns an infinite weight round, so then a sum cannot follow the flips.
    """

    def __init__(self, width: int, has_running_sums: bool = True) -> None:
        super().__init__(2, range(max(1, width)))
        self.has_running_sums = has_running_sums

    def decode(self, numbers: tuple[int, ...]) -> Exchange:
        return Exchange(*numbers)

    def running_sums(self, terms: Terms, walk: Walk) -> Walker:
        """The entries are from 0, whose term is 0."""
        return sums_along("AlongExchanges", (terms.table[:, :, 1].copy(),), terms, walk)

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        return np.column_stack([(rows > others).argmax(1), (rows < others).argmax(1)])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return [entry - (k == flip[0]) + (k == flip[1]) for k, entry in enumerate(row)]


class ItemMoves(FlipType[Sequence[int]]):
    """The flip (i, block) takes item i to that block. Then blocks are numbered as they appear."""

    def __init__(self, n: int) -> None:
        super().__init__(2, range(n + 1))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        places = _first_and_last_change(rows, others)[:, 0]
        flips = np.column_stack([places, _entries(others, places)])
        for k in np.flatnonzero((rows != others).sum(axis=1) > 1):
            flips[k] = self.sought(rows[k].tolist(), others[k].tolist())
        return flips

    def sought(self, row: Row, other: Row) -> tuple[int, int] | None:
        """The flip between them, if any. Its item is in the first pair that only one joins."""
        first = next((k for k, (one, two) in enumerate(zip(row, other)) if one != two), None)
        for item in () if first is None else range(first, -1, -1):
            if item == first or row[item] in (row[first], other[first]):  # type: ignore[index]
                mates = (row[k] for k, own in enumerate(other) if own == other[item] and k != item)
                if self.apply(row, flip := (item, next(mates, max(row) + 1))) == list(other):
                    return flip
        return None

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return renumbered([flip[1] if k == flip[0] else entry for k, entry in enumerate(row)])


def renumbered(blocks: Sequence[int]) -> list[int]:
    """From 0, as they first appear."""
    numbers: dict[int, int] = {}
    return [numbers.setdefault(block, len(numbers)) for block in blocks]


class Toggles(FlipType[Sequence[int]]):
    """The flip (i, j) toggles the bits i and j, where -1 stands for none."""

    def __init__(self, n: int) -> None:
        super().__init__(2, range(-1, max(1, n)))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        first, last = _first_and_last_change(rows, others).T
        return np.column_stack([last, np.where(first == last, -1, first)])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return [bit ^ (k in flip) for k, bit in enumerate(row)]


class SwapsAndReplacements(FlipType[Sequence[int]]):
    """The flip (i, -d) swaps the entries i - d and i. Any other (i, entry) sets entry i."""

    def __init__(self, width: int, stop: int) -> None:
        super().__init__(2, range(-max(1, width), max(1, width, stop)))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        first, last = _first_and_last_change(rows, others).T
        return np.column_stack([last, np.where(first < last, first - last, _entries(others, last))])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        (i, entry), changed = flip, list(row)
        if entry < 0:
            changed[i + entry], entry = row[i], row[i + entry]
        changed[i] = entry
        return changed


class BareFlips(FlipType[int]):
    """One of `count` numbers, such as a hyperplane's, whose effect only the order knows."""

    def __init__(self, count: int, apply: Callable[[Row, int], Row]) -> None:
        super().__init__(0, range(max(1, count)))
        self._apply = apply

    def apply(self, row: Row, flip: int) -> Row:
        return self._apply(row, flip)


class WallCrossings(BareFlips):
    """Each takes a sign vector across one hyperplane. `first` has that of each column.

    A flip is that hyperplane's number, unless `crossed` makes a walker whose rows are those.
    """

    has_running_sums = True

    def __init__(
        self,
        count: int,
        apply: Callable[[Row, int], Row],
        first: NDArray[np.intp],
        crossed: Callable[[int, bool], Walker] | None = None,
    ) -> None:
        super().__init__(count, apply)
        self._first, self._crossed = first, crossed

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        return self._first[(rows != others).argmax(axis=1)]  # type: ignore[no-any-return]

    def running_sums(self, terms: Terms, walk: Walk) -> Walker:
        columns, entries = np.arange(len(terms.row)), terms.row - terms.lowest
        other_side = terms.table.shape[2] - 1 - entries
        by_column = terms.table[:, columns, other_side] - terms.table[:, columns, entries]
        changes = np.zeros((len(terms.sums), len(columns) + 1), np.longlong)
        np.add.at(changes.T, self._first, by_column.T)
        walk = walk._replace(flips=self._crossed or walk.flips)
        return sums_along("AlongCrossings", (changes,), terms, walk)


class DigitSteps(FlipType[Sequence[int]]):
    """The flip (k, step) adds 1 or -1 to entry k."""

    def __init__(self, n: int) -> None:
        super().__init__(2, range(-1, n + 1))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        places = (rows != others).argmax(axis=1)
        return np.column_stack([places, np.where((rows < others).any(axis=1), 1, -1)])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return [entry + flip[1] * (k == flip[0]) for k, entry in enumerate(row)]


class Jumps(FlipType[Sequence[int]]):
    def __init__(self, n: int, signed: bool) -> None:
        super().__init__(2, range(-2 * n, 2 * n + 1))
        self._signed = signed

    def decode(self, numbers: tuple[int, ...]) -> Jump:
        return Jump(*numbers)

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        by_turns = np.stack([rows, others], axis=1).reshape(2 * len(rows), -1)
        return jumps_between(by_turns, self._signed)[::2]  # type: ignore[no-any-return]

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        value, steps = flip
        passed = hops(tuple(row), value, 1 if steps > 0 else -1, self._signed)
        return next(islice(passed, abs(steps) - 1, None))


class JumpsBetweenClasses(Jumps):
    """`step` takes a class, a value and whether it goes left, to the next class that way."""

    def __init__(self, n: int, signed: bool, step: Callable[[Row, int, bool], Row]) -> None:
        super().__init__(n, signed)
        self._step = step

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return self._step(row, flip[0], flip[1] < 0)


class ThroughBijection(FlipType[Sequence[int]]):
    """The flips of the permutations that the rows stand for."""

    def __init__(
        self,
        source: FlipType[Sequence[int]],
        word_of: Callable[[Row], Row],
        row_of: Callable[[Row], Row],
    ) -> None:
        super().__init__(source.width, source.values)
        self._source, self._word_of, self._row_of = source, word_of, row_of

    def decode(self, numbers: tuple[int, ...]) -> tuple[object, ...]:
        return self._source.decode(numbers)

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        return self._row_of(self._source.apply(self._word_of(row), flip))


class Rotations(FlipType[Sequence[int]]):
    """Of elimination trees, whose rows hold each vertex's parent, or -1."""

    def __init__(self, adjacent: Sequence[Sequence[int]]) -> None:
        super().__init__(2, range(len(adjacent) + 1))
        self._adjacent = adjacent

    def decode(self, numbers: tuple[int, ...]) -> Rotation:
        return Rotation(*numbers)

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        """One arc turns round."""
        labels, parents = np.arange(rows.shape[1]), rows.astype(np.intp)
        up = ((rows >= 0) & (np.take_along_axis(others, parents, 1) == labels)).argmax(axis=1)
        return np.column_stack([up, _entries(rows, up)])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        """Each subtree of `up` that has a neighbour of `down` goes over to `down`."""
        (up, down), rotated = flip, list(row)
        for vertex in self._adjacent[down]:
            while vertex >= 0 and row[vertex] != up:
                vertex = row[vertex]
            if vertex >= 0:
                rotated[vertex] = down
        rotated[up], rotated[down] = row[down], up
        return rotated


class BinaryTreeRotations(Rotations):
    """Binary trees are the elimination trees of a path, with vertices from 1."""

    def __init__(self, n: int) -> None:
        super().__init__([[u for u in (v - 1, v + 1) if 0 <= u < n] for v in range(n)])

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        return np.asarray(super().between(rows - 1, others - 1) + 1)

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        rotated = super().apply([parent - 1 for parent in row], [vertex - 1 for vertex in flip])
        return [parent + 1 for parent in rotated]


class Exchanges(FlipType[Sequence[int]]):
    """The diagonals that go out and then those that come in. A central edge is given twice."""

    def __init__(self, points: int, symmetric: bool) -> None:
        super().__init__(8 if symmetric else 4, range(points))

    def decode(self, numbers: tuple[int, ...]) -> Exchange:
        diagonals = _pairs(numbers)
        if len(diagonals) == 2:
            return Exchange(*diagonals)
        return Exchange(tuple(dict.fromkeys(diagonals[:2])), tuple(dict.fromkeys(diagonals[2:])))

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        def only_in(row: Row, other: Row) -> list[int]:
            diagonals = sorted({*_pairs(row)} - {*_pairs(other)})
            return list(chain(*diagonals * (self.width // 4 // len(diagonals))))

        pairs = zip(rows.tolist(), others.tolist())
        return np.array([only_in(row, other) + only_in(other, row) for row, other in pairs])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        removed, added = _pairs(flip[: self.width // 2]), _pairs(flip[self.width // 2 :])
        return list(chain(*sorted({*_pairs(row)} - {*removed} | {*added})))


def _pairs(numbers: Sequence[int]) -> list[tuple[int, int]]:
    return list(zip(numbers[0::2], numbers[1::2]))


class PairFlips(FlipType[Sequence[int]]):
    def __init__(self, n: int, edges: Sequence[Sequence[int]]) -> None:
        super().__init__(2, range(n + 1))
        self._edges = edges

    def decode(self, numbers: tuple[int, ...]) -> PairFlip:
        return PairFlip(*numbers)

    def between(self, rows: Block, others: Block) -> NDArray[Any]:
        places = (rows != others).argmax(axis=1)
        return np.column_stack([_entries(rows, places), _entries(others, places)])

    def apply(self, row: Row, flip: Sequence[int]) -> Row:
        old, new = flip
        return [
            new if head == old and new in edge else head for head, edge in zip(row, self._edges)
        ]
