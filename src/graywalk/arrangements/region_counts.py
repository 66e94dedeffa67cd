"""How many regions an arrangement has, from its characteristic polynomial."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from graywalk.arrangements.normals import Normals
from graywalk.arrangements.recognition.chain import Chain

if TYPE_CHECKING:
    from graywalk.arrangements.counting.long_count import LongCount


class RegionCounts(Normals):
    known_roots: Sequence[int] | None = None
    """Of its characteristic polynomial, apart from 0, where its name tells them."""
    _whitney: list[int] | None = None

    @property
    def known_count(self) -> int | None:
        """The number of regions, if it takes only microseconds to find."""
        return None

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
