"""Regions and orientations up to symmetry.

The group is split as W ⋊ Γ. The regions that meet a chamber of W stand for the orbits of W, and of
those we keep each that is the least of its images under Γ.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arrangements.parts.chambers import in_chamber
from graywalk.arrangements.symmetry.burnside import orbits_by_burnside
from graywalk.arrangements.symmetry.group import Symmetries
from graywalk.arrangements.symmetry.splitting import split_group
from graywalk.arrangements.symmetry.stabiliser_chains import CompleteChain
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.engine import index_type
from graywalk.engine.output.least_images import LeastImages, fixed_by
from graywalk.engine.output.streaming import empty_rows
from graywalk.orders.regions.choice import order_of_regions
from graywalk.progress import on_count
from graywalk.public import Public, public
from graywalk.searches.map_reduce import checked_code
from graywalk.searches.polynomials import whole_hyperplanes

Rows = NDArray[np.int8]


@public
def orbits(code: GrayCode, generators: Any = None) -> "Orbits":
    """One region or orientation from each orbit of a group of symmetries, with the orbit's size.

    Args:
        code: A whole code of regions or orientations, in any order.
        generators: Pairs `(images, signs)`, as in `Symmetries`. By default the group is
            `Arrangement.symmetries`, or for a graph its automorphisms.

    Returns:
        An `Orbits`, which yields pairs of an object and a size.

    Raises:
        InputError: If the code is a slice, a part or no regions, or a generator is no symmetry.

    >>> import graywalk as gw
    >>> for orientation, size in orbits(gw.acyclic_orientations(["ab", "bc"])):
    ...     print(orientation, size)
    (('a', 'b'), ('b', 'c')) 2
    (('b', 'a'), ('b', 'c')) 1
    (('a', 'b'), ('c', 'b')) 1
    """
    return Orbits(code, generators)


@public
class Orbits:
    """What `orbits` returns. It is lazy, and can be iterated many times.

    The objects and their order depend only on the rows and the group.

    >>> import graywalk as gw
    >>> found = gw.orbits(gw.regions(gw.named_arrangement("resonance", 5), gray=False))
    >>> found.size, found.group_order, sum(size for _, size in found)
    (28, 1440, 11292)
    """

    def __init__(self, code: GrayCode, generators: Any = None) -> None:
        checked_code(code)
        self._whole = whole_hyperplanes(code, "orbits()")
        given = generators.generators if isinstance(generators, Symmetries) else generators
        self._code, self._given = code, list(given) if isinstance(given, Iterator) else given
        self._split = split = split_group(self._whole, self._given)
        self._rest = CompleteChain(split.rest, len(self._whole.planes), split.most_of_rest)
        order = order_of_regions(in_chamber(self._whole, split.mirrors), gray=False)
        self._in_chamber = GrayCode(Family("orbits", (), "", order, family_of(code).form, False))
        self._parabolic_order = cache(self._order_of_reflections)

    def __repr__(self) -> str:
        return f"<Orbits of {self._code!r} under a group of order {self.group_order}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Public("orbits"), (self._code, self._given)

    @cached_property
    def group_order(self) -> int:
        """How many symmetries there are. The size of each orbit divides it."""
        return self._split.order_of() * self._rest.order

    @cached_property
    def size(self) -> int:
        """The number of orbits. Where they are many, Burnside's lemma spares their listing."""

        def is_few(most: int) -> bool:
            return self._in_chamber[:most].size < most

        if (found := orbits_by_burnside(self._whole, self._split, self._rest, is_few)) is not None:
            return found
        if self._rest.order == 1:
            return self._in_chamber.size
        count = 0
        for _, places, _ in self._sieved():
            count += len(places)
            on_count.get()(len(places))
        return count

    def __iter__(self) -> Iterator[tuple[Object, int]]:
        form = family_of(self._code).form
        for rows, sizes in self.blocks():
            yield from zip(form.objects(iter([rows])), sizes.tolist())

    def blocks(self) -> Iterator[tuple[Rows, NDArray[Any]]]:
        """Pairs of a block of rows, as in the code's `blocks()`, and an array of the orbits' sizes.

        The sizes are `int64`, or objects if the group has 2^63 elements or more.
        """
        dtype, form = np.dtype(index_type(self.group_order)), family_of(self._code).form
        for block, places, factors in self._sieved():
            if len(places):
                rows = empty_rows(len(places), block.shape[1], block.dtype)
                block.take(places, 0, rows, "clip")
                stabilisers = self._stabilisers_in_w(rows, dtype)
                for column in factors.T:
                    stabilisers *= column.astype(dtype)
                if form.values.start == 0:  # bits, and not signs
                    rows[:] = rows < 0
                yield rows, self.group_order // stabilisers

    def _sieved(self) -> Iterator[tuple[Rows, NDArray[Any], NDArray[Any]]]:
        """Blocks, the places of the rows to keep, and factors of their stabilisers' orders in Γ."""
        if self._rest.order == 1:
            for block in self._in_chamber.blocks():
                yield block, np.arange(len(block)), np.empty((len(block), 0), int)
            return
        levels = {base: list(moves.values()) for base, moves in self._rest.transversals.items()}
        # No symmetry moves the hyperplane at infinity, so any column will do for it.
        columns = [plane % self._whole.width for plane in self._whole.planes]
        kernel = LeastImages(levels, columns, self._whole.width)
        for block in self._in_chamber.blocks():
            places, factors = kernel.sieve(block)
            yield block, places, factors

    def _stabilisers_in_w(self, rows: Rows, dtype: np.dtype[Any]) -> NDArray[Any]:
        """Their orders. Each is generated by the simple reflections that fix the region."""
        if not self._split.simple:
            return np.ones(len(rows), dtype)
        fixers = np.packbits(fixed_by(rows, *self._simple_on_rows), axis=1)
        keys = fixers.view(f"V{fixers.shape[1]}").reshape(-1)
        distinct, which = np.unique(keys, return_inverse=True)
        return np.array([self._parabolic_order(key.tobytes()) for key in distinct], dtype)[which]

    def _order_of_reflections(self, packed: bytes) -> int:
        chosen = np.unpackbits(np.frombuffer(packed, np.uint8), count=len(self._split.roots))
        return self._split.order_of(chosen.view(bool))

    @cached_property
    def _simple_on_rows(self) -> tuple[Any, Any]:
        """For `fixed_by`. A copy of a hyperplane need not be compared."""
        whole, count = self._whole, len(self._whole.planes)
        planes, finite = np.array(whole.planes), count - whole.affine
        sources = np.tile(np.arange(whole.width, dtype=np.intc), (len(self._split.simple), 1))
        signs = np.ones(sources.shape, np.int8)
        halves, images = np.divmod(np.array(self._split.simple)[:, :finite], count)
        sources[:, planes[:finite]], signs[:, planes[:finite]] = planes[images], 1 - 2 * halves
        return sources, signs
