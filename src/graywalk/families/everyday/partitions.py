"""Ways to split a set into blocks, or a number into parts."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from numbers import Real
from typing import Any

from graywalk import limits
from graywalk.arguments import as_numbers, integer, is_items, length
from graywalk.code.form import Form
from graywalk.code.gray_code import GrayCode
from graywalk.code.member_forms import BlocksForm, PartsForm
from graywalk.diagrams import everyday
from graywalk.diagrams.automaton import Automaton
from graywalk.diagrams.rules import Numbered
from graywalk.errors import InputError, brief
from graywalk.families.everyday import statistics
from graywalk.families.everyday.two_orders import in_either_order, items_of
from graywalk.orders.everyday.compositions import CompositionCounts, Compositions
from graywalk.orders.everyday.integer_partitions import IntegerPartitions, PartitionCounts
from graywalk.orders.everyday.ranking import Ranking
from graywalk.orders.everyday.set_partitions import (
    AnyBlocks,
    GrowthCounts,
    SizedCounts,
    SoManyBlocks,
)
from graywalk.public import public


def _optional(number: Any, name: str) -> int | None:
    return None if number is None else integer(number, name)


def _summary(first: Any, **options: Any) -> str:
    given = (f"{name}={brief(value)}" for name, value in options.items() if value is not None)
    return ", ".join([brief(first), *given])


@public
def set_partitions(
    n: int | Iterable[Any],
    blocks: int | None = None,
    sizes: Iterable[int] | None = None,
    gray: bool | None = None,
) -> GrayCode:
    """The ways to split 1..n, or any items, into blocks, with one item moved a step.

    Args:
        n: A number, or the items. As in `itertools`, equal items count as different.
        blocks: How many blocks there must be.
        sizes: The sizes of the blocks, in any order. Then the order is lexicographic.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples of blocks, by their first members. A row has each item's block, from
        0. The flip `(i, block)` sets entry i of the row. The statistics are "blocks", "crossings"
        and "nestings".

    Raises:
        InputError: If a number is negative, a size is 0, or `gray` is true with `sizes`.

    >>> list(set_partitions(3))
    [((1, 2, 3),), ((1, 2), (3,)), ((1,), (2, 3)), ((1,), (2,), (3,)), ((1, 3), (2,))]
    >>> set_partitions(12, sizes=[4, 4, 4]).size
    5775
    """
    (given, items), blocks = items_of(n, limits.PARTITIONED), _optional(blocks, "blocks")
    counts = GrowthCounts(len(items), blocks)
    ranking: Ranking = counts
    automaton: Callable[[], Automaton] = partial(everyday.GrowthStrings, len(items), blocks)
    most, obstacle = len(items) if blocks is None else min(blocks, len(items)), None
    if sizes is not None:
        listed = as_numbers(sizes, "sizes", "a list of numbers", limits.LENGTH)
        sizes = tuple(sorted(integer(size, "each of the sizes", least=1) for size in listed))
        ranking = sized = SizedCounts(len(items), sizes, blocks)
        automaton, most = partial(_of_sizes, sized), min(most, len(sizes))
        obstacle = "to move one item changes the sizes of blocks, so these have no Gray code"
    form = BlocksForm(items, given is not items, most)
    form.add_statistics(**statistics.of_set_partitions(form))
    order = AnyBlocks(counts) if blocks is None else SoManyBlocks(counts, blocks)
    call = "set_partitions", (given, blocks, sizes), _summary(given, blocks=blocks, sizes=sizes)
    return in_either_order(*call, gray, order, ranking, automaton, form, obstacle)


def _of_sizes(counts: SizedCounts) -> Automaton:
    automaton = Numbered(counts.width, counts.start, counts.choices)
    automaton.start = automaton.start[: int(counts.size > 0)]
    return automaton


@public
def integer_partitions(
    n: int, parts: int | None = None, largest: int | None = None, gray: bool | None = None
) -> GrayCode:
    """The ways to write n as a sum in which order does not matter, with one unit moved a step.

    The order is Savage's.

    Args:
        n: The sum.
        parts: How many parts there must be.
        largest: No part is above this. With both bounds, the order is lexicographic.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples, largest part first. A row is padded with 0 to the longest. A flip is
        an `Exchange` of the place that loses 1 and the one that gains it. The statistic is "parts".

    Raises:
        InputError: If a number is negative, or if `gray` is true and both bounds matter.

    >>> list(integer_partitions(4))
    [(1, 1, 1, 1), (2, 1, 1), (2, 2), (3, 1), (4,)]
    >>> integer_partitions(100).size
    190569292
    """
    n, parts, largest = length(n), _optional(parts, "parts"), _optional(largest, "largest")
    limits.LENGTH.check(parts or 0, "parts")
    counts, obstacle = PartitionCounts(n, parts, largest), None
    if parts is not None and largest is not None:
        gray = False if gray is None else gray
        if not (counts.is_empty or counts.has_one_bound):
            obstacle = "graywalk has no Gray code for a bound on both the parts and the largest"
    most = max(0, counts.largest + counts.least)
    form = PartsForm(counts.width, most)
    form.add_statistics(parts=statistics.count_of_nonzero(form))
    automaton = partial(everyday.IntegerPartitions, n, counts.width, counts.least, most)
    call = "integer_partitions", (n, parts, largest), _summary(n, parts=parts, largest=largest)
    return in_either_order(
        *call, gray, IntegerPartitions(counts), counts, automaton, form, obstacle
    )


@public
def compositions(
    n: int, parts: int, lower: Any = 0, upper: Any = None, gray: bool | None = None
) -> GrayCode:
    """The rows of so many integers that add up to n, with one unit moved a step.

    The order is Walsh's.

    Args:
        n: The sum.
        parts: The length of a row.
        lower: The least that a part can be: one integer, or one for each part.
        upper: The most, likewise. None or `inf` sets no bound.
        gray: False for the lexicographic order of rows, without flips.

    Returns:
        A `GrayCode` of tuples. A flip is an `Exchange` of the place that loses 1 and the one that
        gains it.

    Raises:
        InputError: If n or `parts` is negative, or if there are not so many bounds as parts.

    >>> list(compositions(2, 3))
    [(0, 0, 2), (0, 1, 1), (0, 2, 0), (1, 1, 0), (1, 0, 1), (2, 0, 0)]
    >>> list(compositions(5, 2, lower=1, upper=[2, None]))
    [(1, 4), (2, 3)]
    """
    n, parts = integer(n, "n"), integer(parts, "parts")
    limits.LENGTH.check(parts, "parts")
    lower, upper = _bounds(lower, "lower", parts), _bounds(upper, "upper", parts)
    least, given = (own if type(own) is tuple else (own,) * parts for own in (lower, upper))
    spare = max(0, n - sum(least))
    most = [low + spare if x is None else min(x, low + spare) for low, x in zip(least, given)]
    most = [max(low - 1, high) for low, high in zip(least, most)]
    limits.COMPOSED.check(max(map(abs, [0, *least, *most])), "the parts")
    counts = CompositionCounts(n, least, most)
    form = _Shares(parts, range(min([0, *least]), max([0, *most]) + 1))
    automaton = partial(everyday.Compositions, n, least, most)
    summary = _summary(n, parts=parts, lower=lower or None, upper=upper)
    call = "compositions", (n, parts, lower, upper), summary
    return in_either_order(*call, gray, Compositions(counts), counts, automaton, form)


def _bounds(given: Any, name: str, parts: int) -> Any:
    """One bound, or a tuple of them. An upper one may be None."""

    def checked(bound: Any) -> int | None:
        if name == "upper" and (bound is None or (isinstance(bound, Real) and bound == math.inf)):
            return None
        if isinstance(bound, float) and bound.is_integer():  # as in an array that also has inf
            return int(bound)
        return integer(bound, f"each {name} bound", least=-limits.COMPOSED.most)

    if not is_items(given):
        return checked(given)
    bounds = tuple(map(checked, as_numbers(given, name, "a number or a list", limits.LENGTH)))
    if len(bounds) != parts:
        raise InputError(f"{name} has {len(bounds)} bounds, for {parts} parts; give one for each")
    return bounds


class _Shares(Form):
    weighting = "by column"

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        return []
