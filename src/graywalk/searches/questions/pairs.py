"""Weights on pairs of entries, which may stand wherever `weights` do."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import yes_or_no
from graywalk.code.family import Family
from graywalk.code.form import Form
from graywalk.engine import options
from graywalk.errors import InputError
from graywalk.public import public
from graywalk.searches.questions.sums import Sums
from graywalk.searches.questions.weight_labels import by_position
from graywalk.searches.questions.weight_tables import Table, checked_numbers, table_of
from graywalk.searches.questions.weights import Weights


class Pairs(NamedTuple):
    """`kind` is "open" or "closed" for consecutive entries, and else "before"."""

    table: Any
    kind: str

    def __reduce__(self) -> tuple[Any, ...]:
        if self.kind == "before":
            return pairwise, (self.table,)
        return consecutive, (self.table, self.kind == "closed")


@public
def consecutive(W: Any, closed: bool = False) -> Any:
    """As `weights`: the sum of `W[a, b]` over each entry `a` and the next, `b`.

    Args:
        W: A square table, indexed or labelled as other weights are. `inf` forbids a pair.
        closed: Whether the first entry follows the last, as in a tour.

    Returns:
        Weights for a search or for `where`, which check them against their code.

    Raises:
        TypeError: If `closed` is not True or False.

    >>> import graywalk as gw
    >>> gw.minimum(gw.permutations(3), None, weights=consecutive([[0, 5, 1], [2, 0, 9], [7, 1, 0]]))
    (2, (1, 3, 2))
    """
    return Pairs(W, "closed" if yes_or_no(closed, "closed") else "open")


@public
def pairwise(W: Any) -> Any:
    """As `weights`: the sum of `W[a, b]` over each `a` that stands anywhere before `b`.

    In a combination those are the chosen `a < b`, and in a binary string the places that hold 1.

    Args:
        W: A square table, indexed or labelled as other weights are. `inf` forbids a pair.

    Returns:
        Weights for a search or for `where`.

    Raises:
        InputError: In that search, if the table does not fit its code.

    >>> import graywalk as gw
    >>> gw.maximum(gw.permutations(3), None, weights=pairwise([[0, 1, 2], [4, 0, 5], [3, 0, 0]]))
    (12, (2, 3, 1))
    """
    return Pairs(W, "before")


def sums_for(weights: Any, family: Family, on: str | None) -> Sums:
    if isinstance(weights, Pairs):
        return PairSums(weights, family, on)
    return Sums(Weights(weights, family.form, str(family), on), family)


class PairSums(Sums):
    """To `weights`, a pair of items is one entry, and a row is the list of its pairs.

    `square` has the weights by position, with 0 for a pair that no row has. `kind` is as for
    the kernel in `engine/sums/rows.py`.
    """

    def __init__(self, pairs: Pairs, family: Family, on: str | None) -> None:
        form, self.kind = family.form, _kind(pairs, family)
        items = form.width if self.kind == "chosen" else len(form.values)
        self.square = _square(table_of(pairs.table), items, self.kind, family, on)
        flat = Form(
            max(form.width, math.comb(form.width, 2) * (pairs.kind == "before")), range(items**2)
        )
        flat.weighting = "by entry"
        cells = self.square.reshape(items**2, *self.square.shape[2:])
        super().__init__(Weights(cells, flat, str(family), "rows"), family)
        self.weights.rearranged = self.kind, self.square
        self._table = self.weights.lanes.reshape(items, items, self._lane_count)
        self._rearrangements = form.rows_are_rearrangements
        self._adds_by_place = self._follows_flips = False

    def _row_sums(self) -> Any:
        kernel = options.current().kernel("sums.rows", "PairSums")
        return kernel(self._table, self._lowest, self._row_type, self.kind, self._rearrangements)


def _kind(pairs: Pairs, family: Family) -> str:
    form = family.form
    is_in_a_row = form.weighting == "by both" and not form.items_are_places
    if is_in_a_row or (form.weighting == "by entry" and pairs.kind == "before"):
        return pairs.kind
    if form.weighting == "by column" and form.values == range(2) and pairs.kind == "before":
        return "chosen"
    which = "pairwise() is for orderings, binary strings, subsets and combinations"
    which = (
        which if pairs.kind == "before" else "consecutive() is for orderings, words and products"
    )
    raise InputError(f"{which}, and not for {family}; give a function of a row")


def _square(table: Table, items: int, kind: str, family: Family, on: str | None) -> NDArray[Any]:
    """If one axis alone is labelled, its labels serve for both."""
    form, shape = copy.copy(family.form), table.cells.shape
    if len(shape) not in (2, 3) or shape[0] != shape[1]:
        raise InputError(
            f"the weights of pairs must be a square table; these have the shape {shape}"
        )
    is_set, form.weighting, cells = form.weighting != "by both", "by entry", table.cells
    own = [list(one) for one in form.items]
    if any(one != own[0] for one in own):
        if on == "objects" or table.labels != (None, None):
            raise InputError(
                f"the factors of {family} differ, so pairs go by position; give an array"
            )
    else:
        form = _OfItems(form, own[:1])
        for labels in (table.labels[0] or table.labels[1], table.labels[1] or table.labels[0]):
            cells = by_position(
                Table(cells, (labels, None), table.needs_labels), form, on
            ).swapaxes(0, 1)
    if cells.shape[:2] != (items, items):
        raise InputError(
            f"the weights of pairs for {family} must have the shape {(items, items)}, with one "
            f"more axis if each is a vector; these have {cells.shape}"
        )
    cells = np.array(cells)
    if is_set:
        cells[np.tril_indices(items)] = 0
    elif family.form.entries_differ and items > 1:
        cells[np.diag_indices(items)] = 0
    return checked_numbers(cells)


class _OfItems(Form):
    """One axis of a table over the items of another form."""

    weighting = "by entry"

    def __init__(self, form: Form, items: list[list[Any]]) -> None:
        super().__init__(form.width, form.values)
        self._items, self.holds_positions = items, form.holds_positions
        self.numbers_items_as_they_appear = form.numbers_items_as_they_appear

    @property
    def items(self) -> list[list[Any]]:
        return self._items
