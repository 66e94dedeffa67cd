"""Permutations and signed permutations: the regions of the arrangements of types A and B."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arguments import as_list, length, parse_integers
from graywalk.engine import SLACK
from graywalk.engine.alphabet import Alphabet
from graywalk.engine.even_tree import EvenTree
from graywalk.engine.insertion import SHUFFLE_WIDTH, InsertionWalker, ShuffleWalker, shuffle_tables
from graywalk.errors import InputError, brief
from graywalk.family import Cursor, Family, Object, narrowest
from graywalk.gray_code import GrayCode
from graywalk.languages.words import Word, as_word, checked_word, from_places, to_places

if TYPE_CHECKING:
    from graywalk.lattices.congruence import Congruence

_TILE_LEAVES = 400
_NAMES = {False: "permutations", True: "signed_permutations"}

Kind = TypeVar("Kind", bound=InsertionWalker)


def permutations(n: int | Iterable[Any], avoid: Any = (), gray: bool = True) -> GrayCode:
    """The permutations of 1..n, or of any items, by plain changes (Steinhaus, Johnson, Trotter).

    The flip `i` swaps the entries `i - 1` and `i`.

    >>> list(permutations(3).flips())
    [2, 1, 2, 1, 2]
    >>> ["".join(word) for word in permutations("abc")]
    ['abc', 'acb', 'cab', 'cba', 'bca', 'bac']

    As in `itertools`, items are told apart by position. A block's row holds their positions, from
    0. If some items are equal, objects repeat, and `index` refuses to choose.

    `avoid` is one pattern or several. The order is then Algorithm J's, and a flip is a `Jump`. A
    class that minimal jumps do not list raises `NotZigzagError`, unless `gray` is false.

    >>> list(permutations(3, avoid="231"))
    [(1, 2, 3), (1, 3, 2), (3, 1, 2), (3, 2, 1), (2, 1, 3)]
    """
    if not isinstance(n, Iterable) or getattr(n, "shape", None) == ():
        return _avoiders(n, avoid, bool(gray), signed=False)
    if avoid:
        raise InputError("patterns apply to the values 1..n; give n in place of the items")
    return GrayCode(_Items(tuple(as_list(iter(n), "items", "", limits.LENGTH)), bool(gray)))


def signed_permutations(n: int, avoid: Any = (), gray: bool = True) -> GrayCode:
    """The signed permutations of 1..n, as the right half of the full notation, in a cycle.

    The flip `i` swaps the entries `i - 1` and `i`, and 0 negates the first entry.

    >>> list(signed_permutations(2))
    [(1, 2), (2, 1), (-2, 1), (1, -2), (-1, -2), (-2, -1), (2, -1), (-1, 2)]

    `avoid` and `gray` are as for `permutations`. Patterns are sought in the full notation, and `+`
    or `-` before an entry demands that sign.

    >>> signed_permutations(6, avoid="+231").size
    924
    """
    return _avoiders(n, avoid, bool(gray), signed=True)


def binary_string(permutation: Iterable[int]) -> Word:
    """The paper's bijection from the signed permutations that avoid 213 to binary strings.

    Bit k is 1 if the value k + 1 stands left of all smaller values in the full notation.

    >>> [binary_string(p) for p in signed_permutations(2, avoid="213")]
    [(0, 0), (0, 1), (1, 1), (1, 0)]
    """
    word = checked_word(permutation, signed=True)
    if word not in signed_permutations(len(word), avoid="213"):
        raise InputError(f"{brief(word)} contains 213, so it has no binary string")
    return tuple(int(place == 2 * k + 1) for k, place in enumerate(to_places(word)))


def _avoiders(n: Any, avoid: Any, gray: bool, signed: bool) -> GrayCode:
    if not isinstance(avoid, tuple) or avoid:
        from graywalk.families.jump_families import pattern_class  # slow to load, and often unused

        if (family := pattern_class(_NAMES[signed], n, avoid, signed, gray)) is not None:
            return GrayCode(family)
    return GrayCode(Permutations(length(n), signed, gray))


class Permutations(Family):
    lowest = 1
    """What a row holds for the value 1."""

    def __init__(self, n: int, signed: bool, gray: bool = True) -> None:
        self.name = _NAMES[signed]
        self.arguments = (n, (), gray)
        self.summary = str(n) + ("" if gray else ", gray=False")
        self.gray = gray
        self.width = n
        self.signed = signed
        self.dtype = narrowest(n - 1 + self.lowest)
        self.tree = EvenTree(range(2, 2 * n + 1, 2) if signed else range(2, n + 1))

    @property
    def size(self) -> int:
        return self.tree.size

    @cached_property
    def alphabet(self) -> Alphabet:
        lowest = -self.width if self.signed else 1
        return Alphabet(list(range(lowest, self.width + 1)), lowest)

    @cached_property
    def words(self) -> Alphabet:
        return self.alphabet._replace(symbols=[str(symbol) for symbol in self.alphabet.symbols])

    def _values(self, digits: Sequence[int]) -> Word:
        """An unsigned tree has no level for the value 1."""
        return from_places(digits if self.signed or not self.width else [0, *digits])

    def _row_of(self, values: Word) -> Sequence[int]:
        return values if self.lowest else [value - 1 for value in values]

    def row(self, index: int) -> Sequence[int]:
        return self._row_of(self._values(self.tree.digits(index)))

    def index(self, x: Object) -> int | None:
        places = self.places(x)
        return None if places is None else self.tree.index(places[not self.signed :])

    @cached_property
    def congruence(self) -> "Congruence":
        from graywalk.lattices.arcs import WeakOrder

        return WeakOrder(self.width, self.signed).generate(())

    def places(self, x: Object) -> Sequence[int] | None:
        word = as_word(x, self.signed) if len(x) == self.width else None
        return None if word is None else to_places(word)

    def row_at(self, places: Sequence[int]) -> Sequence[int]:
        return self._row_of(from_places(places))

    def cursor(self, index: int, backwards: bool) -> Cursor:
        depth = self.tree.tile_depth(_TILE_LEAVES)
        flips, margin, tile = _tile(self.width, self.signed, depth)
        if depth == 0 or self.width - depth > SHUFFLE_WIDTH:
            return self.walker(InsertionWalker, index, backwards, depth, flips, margin)
        walker = self.walker(ShuffleWalker, index, backwards, depth, flips, margin)
        walker.use_shuffles(shuffle_tables(tile, self.width - depth, self.lowest), self.lowest)
        return walker

    def line_cursor(
        self, index: int, backwards: bool, encode: Callable[[NDArray[Any]], Any]
    ) -> tuple[Cursor, int] | None:
        """While a parent has only one-digit values, a tile's text is a byte shuffle of it too."""
        if self.signed or not self.lowest or not 8 <= self.width <= 13:
            return None
        depth = max(self.tree.tile_depth(_TILE_LEAVES), self.width - 9)
        short = self.width - depth
        flips, margin, tile = _tile(self.width, False, depth)
        renamed = np.where(tile <= short, tile % short + 1, tile)
        text, other = (np.array(encode(rows)).reshape(len(tile), -1) for rows in (tile, renamed))
        # Values from the parent differ between the two. All other bytes are above `short`.
        coded = np.where(text != other, text - ord("0"), text).astype(np.int16)
        source, inserted = shuffle_tables(coded, short, 1)
        start = self.tree.start(index, backwards, depth)
        walker = ShuffleWalker(start, False, self._values(start.digits), text[0], flips, margin)
        walker.use_shuffles((source, inserted), ord("1"))
        return walker, text.shape[1]

    def walker(
        self, kind: type[Kind], index: int, backwards: bool, depth: int, flips: Any, margin: int
    ) -> Kind:
        start = self.tree.start(index, backwards, depth)
        row = np.array(self.row(index), self.dtype)
        return kind(start, self.signed, self._values(start.digits), row, flips, margin)

    def find(self, x: Object) -> Sequence[int] | None:
        return as_word(x, self.signed) if len(x) == self.width else None

    def adjacent(self, row: Sequence[int], other: Sequence[int]) -> bool:
        moved = [i for i, (mine, theirs) in enumerate(zip(row, other)) if mine != theirs]
        if len(moved) != 2:
            return moved == [0]
        i, j = moved
        return j == i + 1 and (row[i], row[j]) == (other[j], other[i])

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        for flip in range(0 if self.signed else 1, self.width):
            changed = row.copy()
            if flip:
                changed[flip - 1], changed[flip] = row[flip], row[flip - 1]
            else:
                changed[0] = -row[0]
            yield changed

    def parse(self, text: str) -> Object:
        return parse_integers(text, self.width)


class _Items(Permutations):
    lowest = 0

    def __init__(self, items: Object, gray: bool) -> None:
        super().__init__(len(items), False, gray)
        self.arguments = (items, (), gray)
        self.summary = brief(items)
        self.alphabet = Alphabet(items, lowest=0)

    def places(self, x: Object) -> Sequence[int] | None:
        items = list(self.alphabet.symbols)
        if not self.contains(x):
            return None
        if repeated := [item for item in items if items.count(item) > 1]:
            raise InputError(
                f"the item {brief(repeated[0])} is repeated, so {brief(x)} has several indices; "
                "permute the positions instead"
            )
        return super().places(tuple(items.index(entry) + 1 for entry in x))

    def find(self, x: Object) -> Sequence[int] | None:
        places = self.places(x)
        return None if places is None else self.row_at(places)

    def contains(self, x: Object) -> bool:
        # By equality alone, since items need not be hashable.
        unused = list(self.alphabet.symbols)
        for entry in x:
            if entry not in unused:
                return False
            unused.remove(entry)
        return not unused


@lru_cache(maxsize=32)
def _tile(n: int, signed: bool, depth: int) -> tuple[NDArray[np.intc], int, NDArray[Any]]:
    """The identity's tile, walked step by step: flips, margin, and the rows if they are short.

    The margin is how many of the tile's values end up to the left of the parent.
    """
    family = Permutations(n, signed)
    size = family.tree.start(0, False, depth).tile_size
    flips = np.zeros(size, np.intc)
    family.walker(InsertionWalker, 0, False, 0, [0], 0).write_flips(flips[:-1])
    margin = 0 if signed or not n else family.row(size - 1).index(1)
    count = size if n - depth <= SHUFFLE_WIDTH else 0
    rows = np.zeros(count * n + SLACK, np.int8)
    family.walker(InsertionWalker, 0, False, 0, [0], 0).write_rows(rows.view(np.uint8), count)
    return flips, margin, rows[: count * n].reshape(count, n)
