"""Diagonal and generic rectangulations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arguments import length
from graywalk.code.extras import Block
from graywalk.code.family import Family
from graywalk.code.form import Glyph, Groups
from graywalk.code.gray_code import GrayCode
from graywalk.engine import options
from graywalk.errors import InputError, brief
from graywalk.languages.notation import parse_patterns
from graywalk.lattices.arcs import WeakOrder
from graywalk.lattices.named_congruences import rectangulation_congruence
from graywalk.orders.images import Extensions, bottoms_of
from graywalk.orders.plans import avoiders
from graywalk.public import public

_BOTTOMS = ["2[41]3", "3[41]2"], ["3[51]24", "3[51]42", "24[51]3", "42[51]3"]
"""What the permutations of diagonal and of generic tilings avoid."""
_ONLY = {
    # The two windmills.
    "guillotine": ["25314:03,04,13,42,51,52", "41352:01,02,12,43,53,54"],
    "one-sided": ["2[14]3", "3[14]2"],
}


@public
def rectangulations(n: int, generic: bool = False, only: str | None = None) -> GrayCode:
    """The tilings of a square by n rectangles, with one local change a step.

    No four corners meet at a point. Two tilings count as one if sliding walls turns one into the
    other.

    Args:
        n: The number of rectangles.
        generic: True to count two as one only if no wall has to slide past another's end.
        only: "guillotine" for those that straight cuts take apart, or "one-sided" for those in
            which each wall is a whole side of some rectangle.

    Returns:
        A `GrayCode`. An object has `(x0, y0, x1, y1)` for each rectangle, from the upper left to
        the lower right, in the box from (0, 0) to (n, n). A flip is a `Jump` in the permutation
        that `encode` gives.

    Raises:
        InputError: If n is negative, or `only` is neither.

    >>> list(rectangulations(2))
    [((0, 0, 1, 2), (1, 0, 2, 2)), ((0, 1, 2, 2), (0, 0, 2, 1))]
    >>> rectangulations(7, only="guillotine").size
    1806
    """
    n, generic = length(n, limits.LATTICE_LENGTH), bool(generic)
    if only not in (None, *_ONLY):
        raise InputError(f'only must be "guillotine" or "one-sided", not {brief(only)}')
    order = _Rectangulations(n, generic, only)
    form = Groups(n, 4, (",", " "), range(n + 1), Glyph("rectangulation", n))
    summary = f"{n}{', generic=True' * generic}{f', {only=}' * bool(only)}"
    arguments = (n, generic, only) if only else (n, generic)
    return GrayCode(Family("rectangulations", arguments, summary, order, form))


class _Rectangulations(Extensions):
    def __init__(self, n: int, generic: bool, only: str | None) -> None:
        self.generic = generic
        if only is None:
            source: Any = bottoms_of(rectangulation_congruence(WeakOrder(n, False), generic))
        else:
            bottoms = _BOTTOMS[generic and only == "guillotine"]
            source = avoiders(n, parse_patterns(bottoms + _ONLY[only], False), False, True)
        super().__init__(source, 4 * n)

    def rows_of(self, words: Block) -> Block:
        return options.current().kernel("output.in_lanes", "rectangles")(words, self.generic)  # type: ignore[no-any-return]

    def precedes(self, rows: Block) -> NDArray[np.bool_]:
        """Across a wall, the left or lower one comes first if it begins before the other ends."""
        sides = np.ascontiguousarray(rows.reshape(len(rows), self.n, 4).transpose(2, 0, 1))
        near, far = sides[..., None], sides[..., None, :]
        found = np.zeros((len(rows), self.n, self.n), bool)
        for across, along in ((0, 1), (1, 0)):
            touches, is_first = near[across + 2] == far[across], near[along] < far[along + 2]
            found |= touches & is_first
            if self.generic:
                found |= (touches & ~is_first).transpose(0, 2, 1)
        return found
