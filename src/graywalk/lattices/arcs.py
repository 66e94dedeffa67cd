"""The weak orders of types A and B, whose shards are arcs. No lattice is built.

Write a signed permutation in full, with 0 in the middle. An edge swaps two neighbours, and its arc
says on which side of them each value between them stands. One arc forces another when it, or its
mirror image, is part of that one. The change of sign of b counts as the arc from -b to b, which
says nothing of 0.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list, integer
from graywalk.engine.uneven.generating_tree import GeneratingTree, gap_tree
from graywalk.errors import InputError, brief
from graywalk.lattices.automaton import ArcIndex, Sides, gap_automaton
from graywalk.lattices.congruence import Congruence, GeneratingLattice
from graywalk.lattices.fibre_tables import Numbers
from graywalk.lattices.lattice import Fibre
from graywalk.public import public


@public
class Arc(NamedTuple):
    """The edges that swap the neighbours `low` and `high` while, of the values between those two,
    just the ones in `left` stand to their left.

    For signed permutations, read the full notation. A change of sign has `low == -high`.
    """

    low: int
    high: int
    left: tuple[int, ...] = ()


class WeakOrder(GeneratingLattice):
    """The hyperplane j of level k is where the value k + 1 passes the entry k - j."""

    def __init__(self, n: int, signed: bool) -> None:
        limits.LATTICE_LENGTH.check(n, "n")
        self.n, self.signed = n, signed
        self.exponents = [2 * k + 1 if signed else k for k in range(n)]

    def orders(self) -> tuple[Callable[[int], list[int]], Callable[[int, int], Any]]:
        from_right = [0] if self.signed else []

        def enter(level: int, place: int) -> None:
            mirror = len(from_right) - place
            from_right.insert(place, level + 1)
            if self.signed:
                from_right.insert(mirror + (mirror > place), -level - 1)

        return lambda level: [level - entry for entry in from_right], enter

    def order_table(self, level: int) -> Numbers:
        words = self.root()
        for lower, exponent in enumerate(self.exponents[:level]):
            places = np.tile(np.arange(exponent + 1), len(words))
            words = self.entered(lower, words.repeat(exponent + 1, axis=0), places)
        return np.asarray(self.orders_above(level, words), np.intc)

    def root(self) -> Any:
        """A node is its full notation, from the right."""
        return np.zeros((1, int(self.signed)), np.short)

    def orders_above(self, level: int, nodes: Any) -> Any:
        return level - nodes

    def entered(self, level: int, nodes: Any, places: Any) -> Any:
        mirrors = nodes.shape[1] - places
        words = np.zeros((len(nodes), nodes.shape[1] + 1 + self.signed), np.short)
        if self.signed:
            words[np.arange(len(words)), mirrors + (mirrors > places)] = -level - 1
            places = places + (mirrors < places)
        words[np.arange(len(words)), places] = level + 1
        words[words == 0] = nodes.reshape(-1)
        return words

    def bits(self, values: Iterable[int]) -> int:
        return sum([1 << self.n - value for value in values])

    def between(self, low: int, high: int) -> int:
        return (1 << self.n - low) - (2 << self.n - high)

    def mirror(self, arc: Sides) -> Sides:
        def negated(bits: int) -> int:
            return int(f"{bits:0{2 * self.n + 1}b}"[::-1], 2)

        return Sides(-arc.low, arc.span, negated(arc.right), negated(arc.left))

    def arc(self, low: int, high: int, right: int) -> Sides:
        """With `low` 0, the change of sign."""
        arc = Sides(high, high - low, self.between(low, high) ^ right, right)
        if low:
            return arc
        other = self.mirror(arc)
        return Sides(high, 2 * high, arc.left | other.left, right | other.right)

    def shard(self, fibre: Fibre, edge: int) -> Sides:
        level, _, order = fibre
        passed = sum([1 << other for other in order[:edge] if other < order[edge]])
        return self.arc(level - order[edge], level + 1, passed << self.n - level)

    def shards(self, contracted: Container[Sides] = ()) -> Iterator[Sides]:
        for high in range(self.n, 0, -1):
            for low in range(1 - high if self.signed else 1, high):
                for middle in (0, self.bits([0])) if low < 0 else (0,):
                    yield from self._grown(low, high, max(0, low) + 1, middle, contracted)

    def _grown(
        self, low: int, high: int, value: int, right: int, contracted: Container[Sides]
    ) -> Iterator[Sides]:
        """The arcs that have `right` on their right, of the values nearer to 0 than `value`."""
        part = self.arc(max(low, -value), value, right)
        if part in contracted:
            return
        if value == high:
            yield part
            return
        one, other, middle_right = self.bits([value]), self.bits([-value]), right >> self.n & 1
        # The side that holds the middle has at least one of each value and its negative.
        if value < -low:
            choices = [(one | other) * middle_right, one, other]
        else:
            choices = [one * middle_right] if value == -low else [0, one]
        for choice in choices:
            yield from self._grown(low, high, value + 1, right | choice, contracted)

    def images(self, arc: Sides) -> tuple[Sides, ...]:
        return (arc, self.mirror(arc)) if self.signed else (arc,)

    def forces(self, shard: Sides, other: Sides) -> bool:
        return shard.is_part_of(other) or (self.signed and self.mirror(shard).is_part_of(other))

    def generate(self, shards: Iterable[Sides]) -> "ArcCongruence":
        return ArcCongruence(self, shards)

    def public(self, arc: Sides) -> Arc:
        between = range(arc.low + 1, arc.high)
        return Arc(arc.low, arc.high, tuple(v for v in between if v and arc.left >> self.n - v & 1))

    def checked(self, arc: Any) -> Sides:
        """A user's arc, or its mirror image."""
        shape = "(low, high, values on the left)"
        parts = as_list(arc, "an arc", shape, limits.LENGTH)
        if len(parts) not in (2, 3) or not isinstance(Arc(*parts).left, Iterable):
            raise InputError(f"the arc {brief(arc)} must be {shape}")
        least = -self.n if self.signed else 1
        low, high, *given = (
            integer(v, "an arc's value", least) for v in (*parts[:2], *Arc(*parts).left)
        )
        between, left = set(range(low + 1, min(high, self.n))) - {0}, set(given)
        if not (low < high <= self.n and low and high and left <= between):
            raise InputError(
                f"{brief(arc)} is no arc: it needs values low < high <= {self.n}, and between them "
                "the values that stand to their left"
            )
        right = between - left
        if high < -low:
            low, high, left, right = -high, -low, {-v for v in right}, {-v for v in left}
        if low == -high:
            possible, low, right = left == {-v for v in right}, 0, {v for v in right if v > 0}
        else:
            # The side that holds the middle has at least one of each value and its negative.
            outer = left if -low in right else right
            possible = not any(-value in outer for value in outer)
            right |= {0} if low < 0 and -low in right else set()
        if not possible:
            raise InputError(f"no signed permutation has the values on the sides of {brief(arc)}")
        return self.arc(low, high, self.bits(right))


class ArcCongruence(Congruence):
    lattice: WeakOrder

    def __init__(self, lattice: WeakOrder, arcs: Iterable[Sides]) -> None:
        arcs = sorted(set(arcs))
        self._index = ArcIndex(lattice.n, [image for arc in arcs for image in lattice.images(arc)])
        generators, own = [], 3 if lattice.signed else 1
        for arc in arcs:
            if self._index.parts_of(arc) & ~own:
                self._index.kept ^= own
            else:
                generators.append(arc)
            own <<= 1 + lattice.signed
        super().__init__(lattice, generators)

    def __contains__(self, shard: Any) -> bool:
        return bool(self._index.parts_of(shard))

    @cached_property
    def tree(self) -> GeneratingTree:
        """The tree of the classes' bottoms. For n = 0 it is that of one unsigned value."""
        lattice, depth = self.lattice, self.lattice.n
        while depth > 1 and lattice.arc(depth - 1, depth, 0) in self:
            depth -= 1
        table, root = gap_automaton(max(1, depth), lattice.signed and depth > 0, self._index)
        return gap_tree(max(1, lattice.n), lattice.n - depth, table, root)
