"""Shortest paths and the diameter."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.extras import Block
from graywalk.code.flip_graphs import are_in_slice, graph_of, neighbours_in, objects_of, row_in
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_whole
from graywalk.code.order import numbers_among
from graywalk.errors import InputError, brief
from graywalk.flip_graphs.diameters import farthest_pair
from graywalk.progress import is_watched, progress_bar
from graywalk.public import public
from graywalk.searches.map_reduce import checked_code

_ROWS_AT_ONCE = 1 << 10
_BYTES_A_ROW = 100  # besides its entries


@public
def shortest_path(code: GrayCode, x: Iterable[Any], y: Iterable[Any]) -> list[Object]:
    """The fewest flips from one object to another, found without a listing.

    Args:
        code: Any code that has a flip graph. In a slice or a `where`, the path stays inside it.
        x, y: Two of its objects.

    Returns:
        A list of objects from `x` to `y`, each one flip from the last.

    Raises:
        InputError: If one of the two is not in the code, or if no path joins them.
        LimitError: If the search from both ends would not fit in memory.

    >>> import graywalk as gw
    >>> shortest_path(gw.permutations(3), (1, 2, 3), (2, 3, 1))
    [(1, 2, 3), (2, 1, 3), (2, 3, 1)]
    """
    checked_code(code)
    start, end = row_in(code, x), row_in(code, y)
    path = _by_formula(code, start, end) or _from_both_ends(code, start, end)
    if path is None:
        one, other = map(brief, objects_of(family_of(code), np.array([start, end])))
        raise InputError(f"no flips in {code!r} lead from {one} to {other}")
    return objects_of(family_of(code), np.array(path))


def _by_formula(code: GrayCode, start: Block, end: Block) -> list[Block] | None:
    """Take any flip that lowers the bound on the distance. If that arrives, it is shortest."""
    order, path = family_of(code).order, [start]
    if (bound := order.fewest_flips(start[None], end)) is None:
        return None
    for left in reversed(range(int(bound[0]))):
        rows = order.candidates(path[-1][None])[2]
        for row in rows[order.fewest_flips(rows, end) == left]:
            if order.holds(row.tolist()) and are_in_slice(code, row[None])[0]:
                path.append(row)
                break
        else:
            return None
    return path


class _Ball:
    """`levels[k]` has the rows that are k flips from the centre, each with its parent's number."""

    def __init__(self, centre: Block) -> None:
        self.levels: list[tuple[Block, NDArray[Any]]] = [(centre[None], np.zeros(1, int))]

    @property
    def rim(self) -> Block:
        return self.levels[-1][0]

    def grow(self, code: GrayCode, advance: Any) -> None:
        """A neighbour of the rim is new unless it is on the rim, or just inside."""
        known = numbers_among(np.vstack([rows for rows, _ in self.levels[-2:]]))
        found, parents, count = [], [], sum(len(rows) for rows, _ in self.levels)
        for first in range(0, len(self.rim), _ROWS_AT_ONCE):
            tails, rows = neighbours_in(code, self.rim[first : first + _ROWS_AT_ONCE])
            is_new = known(rows) < 0
            found.append(rows[is_new])
            parents.append(tails[is_new] + first)
            count += len(found[-1])
            size = 2 * count * (_BYTES_A_ROW + self.rim[0].nbytes)
            limits.require_memory(size, "the search from both ends", "take nearer objects")
            advance(min(_ROWS_AT_ONCE, len(self.rim) - first))
        rows = np.vstack(found)
        is_first = numbers_among(rows)(rows) == np.arange(len(rows))
        self.levels.append((rows[is_first], np.concatenate(parents)[is_first]))

    def way_in(self, number: int) -> list[Block]:
        """From a row of the rim to the centre."""
        way = []
        for rows, parents in reversed(self.levels):
            way.append(rows[number])
            number = parents[number]
        return way


def _from_both_ends(code: GrayCode, start: Block, end: Block) -> list[Block] | None:
    """By breadth-first search. The smaller rim grows, until the two share a row."""
    one, other = _Ball(start), _Ball(end)
    with progress_bar(None, is_watched()) as advance:
        while len(one.rim) and len(other.rim):
            numbers = numbers_among(other.rim)(one.rim)
            for k in np.flatnonzero(numbers >= 0)[:1]:
                return one.way_in(k)[::-1] + other.way_in(numbers[k])[1:]
            min(one, other, key=lambda ball: len(ball.rim)).grow(code, advance)
    return None


@public
def diameter(code: GrayCode) -> tuple[Any, Object, Object]:
    """The largest distance in the flip graph, with two objects that are so far apart.

    Args:
        code: Any code that has a flip graph. The graph is built, unless the code is all the
            permutations, a product or the regions of hyperplanes without offsets.

    Returns:
        `(distance, x, y)`. The distance is `math.inf` if no path joins the two.

    Raises:
        InputError: If the code is empty.
        LimitError: If the graph is too large.

    >>> import graywalk as gw
    >>> diameter(gw.triangulations(6))[0]
    7
    """
    checked_code(code)
    family = family_of(code)
    if not code:
        raise InputError(f"{code!r} is empty, so it has no diameter")
    if is_whole(code) and (ends := family.order.antipodes()) is not None:
        (distance,) = family.order.fewest_flips(ends[:1], ends[1])  # type: ignore[misc]
        x, y = objects_of(family, ends)
        return int(distance), x, y
    longest, i, j = farthest_pair(graph_of(code))
    return longest, code[i], code[j]
