"""Permutrees, which range from permutations to binary trees and strings."""

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block
from graywalk.code.family import Family
from graywalk.code.form import Glyph, Groups
from graywalk.code.gray_code import GrayCode
from graywalk.engine import options
from graywalk.errors import brief
from graywalk.lattices.arcs import WeakOrder
from graywalk.lattices.named_congruences import checked_letters, decorated
from graywalk.orders.images import Extensions, bottoms_of
from graywalk.public import public


@public
def permutrees(decoration: str) -> GrayCode:
    """The permutrees with a decoration, with one rotation of an edge a step.

    Args:
        decoration: A letter for each vertex, which says how many children and parents it may have:
            n for one of each, d for two children, u for two parents, and b for two of each.

    Returns:
        A `GrayCode`. An object is the sorted arcs `(child, parent)`. `encode` gives the least
        permutation in which children come before parents, and a flip is a `Jump` in that.

    Raises:
        InputError: If the decoration has another letter.

    >>> list(permutrees("nun"))[-2:]
    [((2, 1), (3, 2)), ((2, 1), (2, 3))]
    """
    if not isinstance(decoration, str):
        raise TypeError(f'a decoration is text, such as "nudb", not {brief(decoration)}')
    order = _Permutrees(
        letters := checked_letters(decoration, "ndub", len(decoration), "decoration")
    )
    form = Groups(
        order.width // 2, 2, ("->", " "), range(order.n + 1), Glyph("permutree", order.n, letters)
    )
    return GrayCode(Family("permutrees", (letters,), brief(letters), order, form))


class _Permutrees(Extensions):
    def __init__(self, decoration: str) -> None:
        n = len(decoration)
        super().__init__(bottoms_of(decorated(WeakOrder(n, False), decoration)), 2 * max(0, n - 1))
        self._walls = [
            np.array([letter in two for letter in decoration], np.uint8) for two in ("db", "ub")
        ]

    def rows_of(self, words: Block) -> Block:
        return options.current().kernel("output.in_lanes", "permutree_arcs")(words, *self._walls)  # type: ignore[no-any-return]

    def precedes(self, rows: Block) -> NDArray[np.bool_]:
        arcs = np.zeros((len(rows), self.n + 1, self.n + 1), bool)
        arcs[np.arange(len(rows))[:, None], rows[:, 0::2], rows[:, 1::2]] = True
        return arcs[:, 1:, 1:]
