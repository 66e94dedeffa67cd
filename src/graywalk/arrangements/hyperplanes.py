"""What every source of hyperplanes offers to the families that list its regions."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from graywalk.arrangements.linear_algebra.interface import LinearAlgebra, Vector
from graywalk.arrangements.recognition.chain import Chain, Copies
from graywalk.errors import NotSupersolvableError

if TYPE_CHECKING:
    from graywalk.arrangements.counting.long_count import LongCount
    from graywalk.arrangements.linear_algebra.echelon import Echelon
    from graywalk.engine.cones.options import Options

WAY_OUT = 'gray="near" (--near) for few crossings a step, or gray=False (--any-order)'


class Hyperplanes(ABC):
    """A central arrangement in R^columns, with `width` rows from the user.

    If it is `affine`, it is the cone: one more row, the hyperplane at infinity, follows those, and
    its coordinate is the last. A row that has one sign on all regions counts as a copy of the row
    `width`, whether there is such a row or not.
    """

    width: int
    columns: int
    affine = False
    is_whole = True
    """Whether all its regions are wanted."""
    has_no_region = False
    """Whether that is known without a tree of cones."""
    is_graphic = False
    """Whether it is that of a graph without signs."""
    tolerance: float | None = None
    held: Mapping[int, Any] = MappingProxyType({})
    """The coordinates that a closed box holds fixed, with their values. No normal uses them."""
    _whitney: list[int] | None = None

    coxeter_type: str | None = None
    """Where it was made by that name."""
    known_roots: Sequence[int] | None = None
    """Of its characteristic polynomial, apart from 0, where its name tells them."""

    @property
    @abstractmethod
    def normals(self) -> Sequence[Vector]: ...

    @property
    @abstractmethod
    def copies(self) -> Copies: ...

    @property
    @abstractmethod
    def rank(self) -> int: ...

    @property
    @abstractmethod
    def verdict(self) -> Chain | NotSupersolvableError: ...

    @abstractmethod
    def linear_algebra(self) -> LinearAlgebra:
        """A new one, since recognition uses it up."""

    @property
    def written_normals(self) -> list[list[Fraction]]:
        """For a central arrangement, the normals at the lengths that the user gave them."""
        return [[Fraction(row.get(k, 0)) for k in range(self.columns)] for row in self.normals]

    @property
    def is_rounded(self) -> bool:
        """Whether the `written_normals` only come near what is meant."""
        return self.tolerance is not None

    @property
    def is_supersolvable(self) -> bool:
        """A subclass may know without the `verdict`."""
        return isinstance(self.verdict, Chain)

    @property
    def known_count(self) -> int | None:
        """The number of regions, if it takes only microseconds to find."""
        return None

    @property
    def chain(self) -> Chain:
        if isinstance(self.verdict, NotSupersolvableError):
            raise NotSupersolvableError(
                self.verdict.cause, self.verdict.witness, self.verdict.way_out
            )
        return self.verdict

    @property
    def partition(self) -> tuple[tuple[int, ...], ...]:
        return self.copies.expand(self.chain.blocks[self.affine :])

    @property
    def exponents(self) -> tuple[int, ...]:
        return tuple(len(block) for block in self.chain.blocks[self.affine :])

    @cached_property
    def planes(self) -> list[int]:
        """The first row of each distinct hyperplane."""
        return self.copies.distinct()

    @cached_property
    def echelon(self) -> "Echelon":
        return self.echelon_of(self.planes)

    def echelon_of(self, planes: Sequence[int]) -> "Echelon":
        from graywalk.arrangements.linear_algebra.choice import echelon_of

        return echelon_of(self.linear_algebra(), planes)

    def wall_column(self, plane: int) -> int:
        """The user's row that is named if this one of `planes` is a wall, or -1."""
        return plane if plane < self.width else -1

    def new_inspector(self) -> Any:
        """A kernel that finds the points and walls of blocks of regions, for one thread."""
        return self._inspector_maker()

    @cached_property
    def _inspector_maker(self) -> Any:
        from graywalk.arrangements.inspector_set_up import inspector_maker

        if self.is_whole and isinstance(self.verdict, Chain):
            # The zigzag order changes the highest block most often, and the tree its lowest planes.
            planes = [row for block in self.verdict.blocks[::-1] for row in block]
            return inspector_maker(self, planes, self.echelon_of, self._options)
        return inspector_maker(self, self.planes, lambda _: self.echelon, self._options)

    @property
    def is_inspected_on_its_tree(self) -> bool:
        """Whether that kernel has the splits of `new_rule`, so that one walk can serve both."""
        has_a_chain = self.is_whole and isinstance(self.verdict, Chain)
        return bool(self.planes) and not (self.is_graphic or has_a_chain)

    @property
    def rows_to_test(self) -> list[int]:
        """If a point has a region's signs on these rows of the cone, it has them on all."""
        return [row for row, normal in enumerate(self.normals) if normal]

    @property
    def forced(self) -> int:
        """How many of the last `planes` are positive on every region."""
        return sum(plane >= self.width for plane in self.planes)

    def new_rule(self) -> Any:
        """A rule for the tree of cones."""
        rule = self._rule_maker()
        if not self._options.checked:
            return rule
        from graywalk.engine.cones.rules.checked import CheckedRule

        return CheckedRule(rule, partial(self.echelon.has_point, suspects=()))

    @cached_property
    def _options(self) -> "Options":
        from graywalk.engine.cones import options

        return options.current()

    @cached_property
    def _rule_maker(self) -> Any:
        from graywalk.engine.cones.rules.choice import rule_maker

        return rule_maker(self._echelon_for_listing, self._options, self.forced)

    @property
    def _echelon_for_listing(self) -> "Echelon":
        return self.echelon

    def whitney_numbers(
        self, most: float = math.inf, count: "LongCount | None" = None
    ) -> list[int] | None:
        """The polynomial's coefficients without signs, or None if they are seen to reach `most`."""
        from graywalk.arrangements.counting import polynomial

        if self.known_roots is not None:
            return polynomial.of_exponents(self.known_roots)
        if isinstance(self.verdict, Chain):
            return polynomial.of_exponents(self.exponents)
        if self._whitney is None:
            numbers = polynomial.whitney_numbers(self.echelon, most * (1 + self.affine), count)
            numbers = numbers and list(numbers)
            for k in range(1, len(numbers or ()) * self.affine):  # the cone has a factor 1 + t
                numbers[k] -= numbers[k - 1]  # type: ignore[index]
            self._whitney = numbers and numbers[: len(numbers) - self.affine]
        return self._whitney

    def count_regions(self, most: float = math.inf) -> int | None:
        numbers = self.whitney_numbers(most)
        return None if numbers is None else sum(numbers)

    @property
    def characteristic_polynomial(self) -> tuple[int, ...]:
        signed = [(-1) ** k * number for k, number in enumerate(self.whitney_numbers() or ())]
        return (*signed, *[0] * (self.columns - self.affine + 1 - len(signed)))

    @property
    def bounded_regions(self) -> int:
        """The polynomial at 1, by a theorem of Zaslavsky."""
        return abs(sum(self.characteristic_polynomial))
