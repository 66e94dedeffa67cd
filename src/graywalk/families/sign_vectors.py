"""What strings, regions and orientations share: each entry says which side of a hyperplane."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import plain_minus
from graywalk.arrangements.chain import Chain
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.points import point_inside
from graywalk.engine.alphabet import Alphabet
from graywalk.errors import InputError, brief
from graywalk.families.listings import AnyOrder, Bits, Encoding, Zigzag
from graywalk.family import Cursor, Family, Object

if TYPE_CHECKING:
    from graywalk.lattices.congruence import Congruence


class SignVectors(Family):
    """The regions of `hyperplanes`. A subclass says what the two sides of each are called."""

    encoding = Encoding.SIGNS

    def __init__(self, hyperplanes: Hyperplanes, gray: bool) -> None:
        self.hyperplanes = hyperplanes
        self.width = hyperplanes.width
        self.gray = gray
        self._walks = gray or isinstance(hyperplanes.verdict, Chain)
        self._listing = Zigzag(hyperplanes) if self._walks else AnyOrder(hyperplanes)

    @property
    def size(self) -> int:
        return self._listing.size

    def row(self, index: int) -> Sequence[int]:
        return self._row_of(self._listing.region(index))

    def _row_of(self, negative: Bits) -> Sequence[int]:
        return list(self.encoding.encode(negative).view(np.int8).tolist())

    @property
    def zigzag(self) -> Zigzag:
        return self._listing if isinstance(self._listing, Zigzag) else Zigzag(self.hyperplanes)

    @cached_property
    def congruence(self) -> "Congruence":
        from graywalk.lattices.shards import RegionLattice

        return RegionLattice(self.zigzag.tower).generate(())

    def places(self, x: Object) -> Sequence[int] | None:
        negative = self._negative(x)
        return None if negative is None else self.zigzag.places(negative)

    def row_at(self, places: Sequence[int]) -> Sequence[int]:
        return self._row_of(self.zigzag.region_at(places))

    def _sides(self, alphabet: Alphabet) -> list[tuple[Any, Any]]:
        """Each column's symbol for the positive side and for the negative one."""
        positive, negative = (0, 1) if self.encoding is Encoding.BITS else (1, -1)
        return list(zip(*(alphabet.spell([side] * self.width) for side in (positive, negative))))

    @cached_property
    def _symbols(self) -> list[tuple[Any, Any]]:
        return self._sides(self.alphabet)

    def _negative(self, x: Object) -> Bits | None:
        if len(x) != self.width:
            return None
        try:
            sides = [pair.index(_frozen(entry)) for pair, entry in zip(self._symbols, x)]
        except ValueError:
            return None
        return np.array(sides, np.uint8)

    def index(self, x: Object) -> int | None:
        negative = self._negative(x)
        return None if negative is None else self._listing.index(negative)

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return self._listing.cursor(index, backwards, self.encoding)

    def packed_cursor(self, index: int, backwards: bool) -> Cursor:
        return self._listing.cursor(index, backwards, Encoding.PACKED)

    def find(self, x: Object) -> Sequence[int] | None:
        negative = self._negative(x)
        if negative is None or self._listing.index(negative) is None:
            return None
        return self._row_of(negative)

    def adjacent(self, row: Sequence[int], other: Sequence[int]) -> bool:
        return len(set(self._listing.first[np.not_equal(row, other)].tolist())) == 1

    def neighbours(self, row: NDArray[Any]) -> Iterator[NDArray[Any]]:
        first = self._listing.first
        crossed = first == np.unique(first)[:, None]
        return iter(np.where(crossed, 1 - row if self.encoding is Encoding.BITS else -row, row))

    def parse(self, text: str) -> Object:
        rest = text.strip() if self.separator else "".join(plain_minus(text).split())
        entries: list[Any] = []
        for words, symbols in zip(self._sides(self.words), self._symbols):
            sides = [(rest + self.separator).startswith(word + self.separator) for word in words]
            if not any(sides):
                raise InputError(
                    f"entry {len(entries)} of {brief(text)} must be {words[0]} or {words[1]}"
                )
            entries.append(symbols[sides.index(True)])
            rest = rest[len(words[sides.index(True)]) :].lstrip()
        if rest:
            raise InputError(f"{brief(text)} is too long: an object has {self.width} entries")
        return tuple(entries)

    def point(self, x: Object) -> tuple[Fraction, ...]:
        negative = self._negative(x)
        if negative is None or self._listing.index(negative) is None:
            raise InputError(f"{brief(x)} is not among these {self.name}, so it has no point")
        hyperplanes = self.hyperplanes
        signs = [1 - 2 * side for side in negative.tolist()] + [1] * hyperplanes.affine
        chain = hyperplanes.chain if self._walks else None
        point = point_inside(hyperplanes.normals, signs, hyperplanes.columns, chain)
        if hyperplanes.affine:
            return tuple(value / point[-1] for value in point[:-1])
        return tuple(point)


def _frozen(entry: Any) -> Any:
    """An arc may come as a list, from JSON say."""
    if isinstance(entry, np.ndarray):
        entry = entry.tolist()
    return tuple(map(_frozen, entry)) if isinstance(entry, list) else entry
