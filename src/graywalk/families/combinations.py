"""Combinations, and the permutations of a multiset."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from graywalk import limits
from graywalk.arguments import as_items, integer, is_items, length
from graywalk.code.family import Family
from graywalk.code.form import Form, Object
from graywalk.code.gray_code import GrayCode
from graywalk.code.item_form import ItemForm, count_subsequences, kinds_of, subsequences
from graywalk.code.order import Row
from graywalk.diagrams.rules import Multiset, Subsets
from graywalk.errors import InputError, brief
from graywalk.foreign.items import elements, is_tally
from graywalk.orders.exchanges import Combinations, MultisetPermutations
from graywalk.public import public


@public
def combinations(n: int | Iterable[Any], k: int) -> GrayCode:
    """The ways to choose k of 1..n, or k of any items, with one exchange a step.

    The order is Eades and McKay's, in which a step changes just one entry of the tuple.

    Args:
        n: A number, or the items. As in `itertools`, items are told apart by position, and a row
            holds their positions from 0.
        k: How many to choose. If there are fewer items, the code is empty.

    Returns:
        A `GrayCode` of tuples, each in the items' own order. A flip is an
        `Exchange(removed, added)` of two entries of a row.

    Raises:
        InputError: If n or k is negative.

    >>> list(combinations(4, 2))
    [(1, 2), (1, 3), (2, 3), (2, 4), (1, 4), (3, 4)]
    >>> next(combinations(4, 2).flips())
    Exchange(removed=2, added=3)
    """
    k = integer(k, "k")
    limits.LENGTH.check(k, "k")
    given: Any
    form: Form
    if is_items(n):
        given = as_items(n, limits.ITEMS)
        order, form = Combinations(len(given), k, lowest=0), _ChosenItems(given, k)
    else:
        given = length(n, limits.ITEMS)
        order, form = Combinations(given, k, lowest=1), Form(k, range(1, given + 1))
    form.weighting = "by entry"
    family = Family("combinations", (given, k), f"{brief(given)}, {k}", order, form)
    return GrayCode(family.sequential(Subsets, form.values, k))


@public
def multiset_permutations(items: Iterable[Any]) -> GrayCode:
    """Each distinct ordering of some items once, with one swap a step.

    Args:
        items: Any items, such as the letters of a word, or a `Counter` of them. Equal ones cannot
            be told apart.

    Returns:
        A `GrayCode` of tuples. It starts with equal items together, in order of first appearance.
        A row numbers the distinct items from 0 in that order. The flip `(i, j)`, with i < j, swaps
        the entries i and j.

    Raises:
        TypeError: If `items` cannot be iterated.

    >>> ["".join(word) for word in multiset_permutations("abab")]
    ['aabb', 'abab', 'baab', 'baba', 'abba', 'bbaa']
    >>> multiset_permutations("mississippi").size
    34650
    """
    if not is_items(items):
        raise TypeError(f"items must be a sequence, such as 'aab' or [0, 0, 1], not {brief(items)}")
    given = as_items(elements(items) if is_tally(items) else items, limits.LENGTH)  # type: ignore[arg-type]
    counts = Counter(kinds_of(given))
    order = MultisetPermutations(list(counts.values()))
    form = _Word(tuple(given[first] for first in counts), len(given))
    family = Family("multiset_permutations", (given,), brief(given), order, form)
    return GrayCode(family.sequential(Multiset, list(counts.values())))


class _Word(ItemForm):
    """The items are distinct."""

    weighting = "by both"
    numbers_items_as_they_appear = rows_are_rearrangements = True

    def read(self, x: Object) -> Row | None:
        row = self.kinds_in(x)
        return row if len(row) == self.width and -1 not in row else None


class _ChosenItems(ItemForm):
    @cached_property
    def repeats(self) -> int:  # type: ignore[override]
        """Only a bound."""
        return math.prod(
            math.comb(m, min(m // 2, self.width)) for m in Counter(self.kinds).values()
        )

    def read(self, x: Object) -> Row | None:
        if self.repeats > 1 and self.times(x) > 1:
            raise InputError(
                f"some items are equal, so {brief(x)} has several indices; "
                "choose among the positions instead"
            )
        return next(self.readings(x), None)

    def times(self, x: Object) -> int:
        return count_subsequences(self.kinds, self.kinds_in(x)) if len(x) == self.width else 0

    def readings(self, x: Object) -> Iterator[Row]:
        return subsequences(self.kinds, self.kinds_in(x)) if len(x) == self.width else iter(())
