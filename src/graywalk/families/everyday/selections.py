"""Ways to choose among items: any number of them, with repeats, or in a row."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from numbers import Integral
from typing import Any

from graywalk import limits
from graywalk.arguments import as_items, integer, is_items, length
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.code.form import Form, Object
from graywalk.code.gray_code import GrayCode
from graywalk.code.item_form import ItemForm, kinds_of
from graywalk.code.member_forms import ChosenForm
from graywalk.code.order import Row
from graywalk.diagrams import everyday
from graywalk.diagrams.rules import PartialOrderings, Words
from graywalk.errors import InputError, brief
from graywalk.families.everyday.statistics import count_of_nonzero
from graywalk.families.everyday.two_orders import in_either_order, items_of
from graywalk.foreign.items import elements, is_tally
from graywalk.orders.everyday.compositions import CompositionCounts, Compositions
from graywalk.orders.everyday.partial_permutations import LehmerCodes, PartialPermutations
from graywalk.orders.everyday.ranking import BinaryNumbers
from graywalk.orders.regions.crossings import Crossings
from graywalk.orders.regions.sign_vectors import Encoding
from graywalk.public import public


@public
def subsets(n: int | Iterable[Any], gray: bool | None = None) -> GrayCode:
    """All subsets of 1..n, or of any items, with one member added or removed a step.

    The order is that of `binary_strings`.

    Args:
        n: A number, or the items. As in `itertools`, equal items count as different.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples, each in the items' own order. A row has 0 or 1 for each item, and a
        flip is the place in the row that changes. The statistic is "size".

    Raises:
        InputError: If n is negative.

    >>> list(subsets("ab"))
    [(), ('b',), ('a', 'b'), ('a',)]
    """
    given, items = items_of(n)
    count = len(items)
    loops = Graph((), tuple((i, i, -1) for i in range(count)))  # as for binary strings
    order = Crossings(GraphicArrangement(loops, signed=True), Encoding.BITS)
    form = ChosenForm(items, given is not items, 1, count, transfers=False)
    form.negative, form.rows_are_vertices = 1, True
    form.add_statistics(size=count_of_nonzero(form))
    automaton = partial(Words, [2] * count)
    return in_either_order(
        "subsets", (given,), brief(given), gray, order, BinaryNumbers(count), automaton, form
    )


@public
def multiset_combinations(items: Iterable[Any], k: int, gray: bool | None = None) -> GrayCode:
    """The distinct ways to choose k of some items, with one member exchanged a step.

    Args:
        items: Any items, such as the letters of a word, or a `Counter` of them. Equal ones cannot
            be told apart.
        k: How many to choose. If there are fewer items, the code is empty.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples, with equal items together in order of first appearance. A row has
        how many are chosen of each distinct item. A flip is an `Exchange` of two places in the row.

    Raises:
        InputError: If k is negative.

    >>> ["".join(x) for x in multiset_combinations("abbcc", 3)]
    ['bcc', 'bbc', 'abb', 'abc', 'acc']
    """
    if not is_items(items):
        raise TypeError(f"items must be a sequence, such as 'aab' or [0, 0, 1], not {brief(items)}")
    k = _how_many(k)
    if is_tally(items):  # a count may be far too large to write out
        tally: Any = items
        most = {x: min(n, max(1, k)) if isinstance(n, Integral) else n for x, n in tally.items()}
        items = elements(Counter(most))
    given = as_items(items, limits.ITEMS)
    return _with_repeats("multiset_combinations", given, given, k, gray, are_endless=False)


@public
def combinations_with_replacement(
    n: int | Iterable[Any], k: int, gray: bool | None = None
) -> GrayCode:
    """The ways to choose k of 1..n, or of any items, where each may be chosen again and again.

    Args:
        n: A number, or the items. Equal items count as one.
        k: How many to choose.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` with the objects, rows and flips of `multiset_combinations`.

    Raises:
        InputError: If n or k is negative.

    >>> list(combinations_with_replacement(3, 2))
    [(3, 3), (2, 3), (2, 2), (1, 2), (1, 3), (1, 1)]
    """
    name = "combinations_with_replacement"
    return _with_repeats(name, *items_of(n), _how_many(k), gray, are_endless=True)


def _how_many(k: Any) -> int:
    limits.LENGTH.check(k := integer(k, "k"), "k")
    return int(k)


def _with_repeats(
    name: str, given: Any, items: Object, k: int, gray: Any, are_endless: bool
) -> GrayCode:
    supply = Counter(kinds_of(items))
    limits.LENGTH.check(len(supply), "the distinct items")
    lower, upper = [0] * len(supply), [k if are_endless else min(k, n) for n in supply.values()]
    distinct, counts = tuple(items[first] for first in supply), CompositionCounts(k, lower, upper)
    form = ChosenForm(distinct, given is not items, max(upper, default=0), k, transfers=True)
    form.numbers_items_as_they_appear = not are_endless
    automaton, summary = partial(everyday.Compositions, k, lower, upper), f"{brief(given)}, {k}"
    return in_either_order(
        name, (given, k), summary, gray, Compositions(counts), counts, automaton, form
    )


@public
def partial_permutations(n: int | Iterable[Any], k: int, gray: bool | None = None) -> GrayCode:
    """The rows of k distinct ones of 1..n, or of any items, as in `itertools.permutations`.

    Args:
        n: A number, or the items. Items are told apart by position, and a row holds their positions
            from 0.
        k: The length. If there are fewer items, the code is empty.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples. The flip `(i, -1)` swaps the entries i - 1 and i. Any other flip
        `(i, entry)` replaces entry i of the row.

    Raises:
        InputError: If n or k is negative.

    >>> list(partial_permutations(3, 2))
    [(1, 2), (2, 1), (3, 1), (1, 3), (2, 3), (3, 2)]
    >>> list(partial_permutations(3, 2).flips())[:2]
    [(1, -1), (0, 3)]
    """
    k = _how_many(k)
    given: Any = as_items(n, limits.ITEMS) if is_items(n) else length(n, limits.ITEMS)
    form = _ItemsInARow(given, k) if is_items(n) else Form(k, range(1, given + 1))
    form.weighting, form.entries_differ = "by both", True
    order, ranking = PartialPermutations(form.values, k), LehmerCodes(form.values, k)
    automaton, summary = partial(PartialOrderings, form.values, k), f"{brief(given)}, {k}"
    return in_either_order(
        "partial_permutations", (given, k), summary, gray, order, ranking, automaton, form
    )


class _ItemsInARow(ItemForm):
    @cached_property
    def repeats(self) -> int:  # type: ignore[override]
        """Only a bound."""
        return math.prod(math.perm(m, min(m, self.width)) for m in Counter(self.kinds).values())

    def times(self, x: Object) -> int:
        supply, wanted = Counter(self.kinds), Counter(self.kinds_in(x))
        ways = math.prod(math.perm(supply[kind], count) for kind, count in wanted.items())
        return ways if len(x) == self.width else 0

    def read(self, x: Object) -> Row | None:
        if self.repeats > 1 and self.times(x) > 1:
            raise InputError(
                f"some items are equal, so {brief(x)} has several indices; "
                "permute the positions instead"
            )
        return next(self.readings(x), None)

    def readings(self, x: Object) -> Iterator[Row]:
        return self.distinct_positions(self.kinds_in(x)) if self.times(x) else iter(())
