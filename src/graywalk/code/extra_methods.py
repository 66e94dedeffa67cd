"""The methods of a `GrayCode` that belong to a bijection, a regions, a group or a graph."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import integer
from graywalk.code.extras import Bijection, Block, Cells, Floats, OnGraph, PiecewiseAffine
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.order import Row
from graywalk.errors import InputError, brief


class ExtraMethods:
    __slots__ = ()
    _family: Family

    def encode(self, x: Iterable[Any]) -> Object:
        """For a tree, triangulation or tiling, the (signed) permutation that it is listed by."""
        row = self._family.form.read(x := tuple(x))
        word = self._bijection("encode").encode(row or ())
        if word is None or row is None:
            raise InputError(f"{brief(x)} is not in {self._family}")
        return tuple(word)

    def decode(self, permutation: Iterable[int]) -> Object:
        """The inverse of `encode`."""
        row = self._bijection("decode").decode(word := tuple(permutation))
        if row is None:
            raise InputError(f"{brief(word)} encodes nothing in {self._family}")
        return self._family.form.decode(row)

    def _bijection(self, method: str) -> Bijection:
        if self._family.bijection is None:
            raise InputError(f"{self._family} is not listed through permutations: no {method}")
        return self._family.bijection

    def point(self, signs: Iterable[Any]) -> tuple[Fraction, ...]:
        """An exact point inside a region. For an orientation, one value for each of `vertices`."""
        regions, row = self._region(tuple(signs), "point")
        return regions.point(row)

    def walls(self, x: Iterable[Any]) -> tuple[int, ...]:
        """The rows or edges that bound a region, in order. A repeated one goes by its first."""
        regions, row = self._region(tuple(x), "wall")
        return regions.walls(row)

    def corners(self, x: Iterable[Any]) -> NDArray[np.float64]:
        """The vertices of a bounded region, one a row. In a plane they go anticlockwise.

        >>> import graywalk as gw
        >>> gw.regions([[1, 1]], [1], within=gw.box([0, 0], 1)).corners([-1]).tolist()
        [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]
        """
        regions, row = self._region(x := tuple(x), "corner")
        if not (shape := regions.shape(row)).is_bounded:
            raise InputError(
                f"the region {brief(x)} is unbounded, so its corners do not span it",
                way_out="within=box(...) to cut it off",
            )
        return shape.corners()

    def volume(self, x: Iterable[Any]) -> float:
        """The volume of a region, or `inf`. Where a closed box holds coordinates, of the slice."""
        regions, row = self._region(tuple(x), "volume")
        return regions.shape(row).volume()

    def volume_blocks(self: Any, rows: int | None = None) -> Iterator[NDArray[np.float64]]:
        """The `volume` of each region, in step with `blocks(rows)`."""
        return map(self._regions("volume").volumes, self.blocks(rows))

    def affine(self, x: Iterable[Any]) -> tuple[Floats, Floats]:
        """For a linear region, `(A, c)` such that the network is `A @ p + c` at each point p there.

        >>> import graywalk as gw
        >>> gw.linear_regions([([[1, 2]], [3]), ([[2]], [1])]).affine([1])
        (array([[2., 4.]]), array([7.]))
        """
        maps = self._piecewise_affine().affine_maps
        (matrix,), (constant,) = maps(np.array([self._region(tuple(x), "map")[1]], np.int8))
        return matrix, constant

    def affine_blocks(self: Any, rows: int | None = None) -> Iterator[tuple[Floats, Floats]]:
        """Each region's `affine` map, as pairs of stacked arrays, in step with `blocks(rows)`."""
        return map(self._piecewise_affine().affine_maps, self.blocks(rows))

    def _piecewise_affine(self) -> PiecewiseAffine:
        if (function := self._family.unfiltered.order.as_affine) is None:
            raise InputError(f"{self._family.name} has no affine maps; linear_regions does")
        return function

    def locate(self, points: Any) -> Block:
        """The row of the region that holds each point, or one row for one point.

        A point on a hyperplane is taken to be on its negative side.

        >>> import graywalk as gw
        >>> gw.regions([[1, 0], [0, 1]]).locate([[2, -3], [0, 0.5]]).tolist()
        [[1, -1], [-1, 1]]
        """
        regions = self._regions("point")
        try:
            return regions.locate(points)
        except OverflowError:
            raise InputError("a point has a coordinate past the range of floats") from None

    def _region(self, x: Object, what: str) -> tuple[Cells, Row]:
        base, regions = self._family.unfiltered.base, self._regions(what)
        if (row := base.find(x)) is None:
            raise InputError(f"{brief(x)} is not among these {base.name}, so it has no {what}")
        return regions, row

    def _regions(self, what: str) -> Cells:
        if (cells := self._family.cells) is None:
            name = self._family.unfiltered.base.name
            raise InputError(f"{name} has no {what}s; they belong to regions and orientations")
        return cells

    @property
    def roots(self) -> tuple[Object, ...]:
        """For a reflection group, the positive roots. The simple ones come first."""
        if self._family.group is None:
            raise AttributeError(f"{self._family.name} has no roots; reflection_group does")
        return tuple(self._family.group.roots)

    def word(self, x: Iterable[Any]) -> tuple[int, ...]:
        """For a reflection group, a shortest sequence of simple reflections with product `x`."""
        if self._family.group is None:
            raise InputError(f"{self._family.name} has no reduced words; reflection_group does")
        return self._family.group.word(self._region(tuple(x), "word")[1])

    def element(self, word: Iterable[int]) -> Object:
        """For a reflection group, the product of some simple reflections: the inverse of `word`.

        The word need not be reduced. A letter that is no simple reflection raises `InputError`.

        >>> import graywalk as gw
        >>> group = gw.reflection_group("A2")
        >>> group.word(group.element([1, 0, 1, 0]))
        (0, 1)
        """
        if (order := self._family.group) is None:
            raise InputError(f"{self._family.name} has no words; reflection_group does")
        letters = [integer(letter, "a letter of the word") for letter in word]
        if max(letters, default=0) >= order.rank:
            raise InputError(
                f"the word has the letter {max(letters)}, but the simple reflections of "
                f"{self._family} run from 0 to {order.rank - 1}"
            )
        return self._family.form.decode(order.element(letters))

    @property
    def edges(self) -> tuple[Object, ...]:
        """For a family of a graph or hypergraph, its edges in the input's order."""
        return tuple(self._graph("edges").edges)

    @property
    def vertices(self) -> Object:
        """For a family of a graph or hypergraph, its vertices in the input's order."""
        return tuple(self._graph("vertices").vertices)

    def _graph(self, name: str) -> OnGraph:
        if not isinstance(self._family.form, OnGraph):
            raise AttributeError(f"{self._family.name} has no {name}; families of graphs do")
        return self._family.form
