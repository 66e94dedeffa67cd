"""`GrayCode.where`: check a condition, and choose how to list the objects that meet it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, is_sequential
from graywalk.code.order import Block
from graywalk.diagrams import Budget, TooLargeError
from graywalk.diagrams.automaton import Automaton, accepted
from graywalk.diagrams.conditions import Tested, Within
from graywalk.diagrams.depth_first import paths
from graywalk.diagrams.diagram import Diagram
from graywalk.engine import options
from graywalk.errors import InputError, LimitError, brief
from graywalk.orders.lexicographic import ByPrefixes, Filtered, Paths, Selection
from graywalk.searches.questions.pairs import Pairs, PairSums, sums_for
from graywalk.searches.questions.question import Question
from graywalk.searches.questions.weight_tables import Table, number_of, table_of
from graywalk.searches.shares import keep_freed_memory
from graywalk.searches.shortcuts import exact_sums
from graywalk.searches.shortcuts.block_values import BlockValues, of_prefixes

Bounds = list[Any]
"""For each lane, a fraction or an infinity."""

RowTest = Callable[[Block], NDArray[np.bool_]]


def where(
    code: GrayCode,
    what: Any,
    equal: Any,
    at_least: Any,
    at_most: Any,
    prefix: Any,
    args: Any,
    on: Any,
) -> GrayCode:
    if on not in (None, "rows", "objects"):
        raise InputError(f'on must be "rows" or "objects", not {brief(on)}')
    if not isinstance(args, tuple):
        raise TypeError(f"args must be a tuple, such as (table,), not {brief(args)}")
    if family_of(code).order.dtype.hasobject:
        raise InputError(
            f"the entries of {code!r} have more than 64 bits, which is too many for where"
        )
    limits = {"equal": equal, "at_least": at_least, "at_most": at_most}
    limits = {name: bound for name, bound in limits.items() if bound is not None}
    if (what is None) != (not limits) or (what is None and prefix is None) or callable(what):
        raise InputError(
            "where needs weights or a statistic, with equal, at_least or at_most; or else prefix=. "
            "For a function of a whole row, use select"
        )
    if args and prefix is None:
        raise InputError("args are for the function prefix=; leave them out")
    with _within_limits(code):
        if what is not None:
            code = _by_sums(code, what, limits, on)
        return code if prefix is None else _by_prefixes(code, prefix, args, on)


@contextmanager
def _within_limits(code: GrayCode) -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        raise LimitError(
            f"the prefixes of {code!r} have more than {error.states:,} states; "
            "shorter rows have fewer"
        ) from None


def _by_prefixes(code: GrayCode, prefix: Any, args: tuple[Any, ...], on: str | None) -> GrayCode:
    keep_freed_memory()
    values, family = of_prefixes("prefix", prefix, args, code, on), family_of(code)
    assert family.automaton is not None

    def test(rows: Block, k: int) -> NDArray[np.bool_]:
        found = values(rows, k)
        if found.dtype.kind != "b" and (found != found).any():
            raise InputError(f"prefix gives NaN for k = {k}; return True or False")
        return np.ones(len(rows), bool) if found.ndim > 1 else found.astype(bool, copy=False)

    automaton = Tested(family.automaton(), test, family.order.dtype, only_whole=False)
    call = None, None, None, None, prefix, args, on
    summary = f"prefix={getattr(prefix, '__name__', brief(prefix))}"
    return _selected(code, call, summary, *_lexicographic(code, automaton))


def _by_sums(code: GrayCode, what: Any, limits: dict[str, Any], on: str | None) -> GrayCode:
    family = family_of(code)
    if isinstance(what, str) or (type(what) is tuple and any(isinstance(x, str) for x in what)):
        of_rows = (
            BlockValues(Question(code, what, None, 1, on, (), None, None).values) if code else _none
        )
        sums = exact_sums.of_statistics(what, code, on) if is_sequential(code) and code else None
        lanes, name = None if isinstance(what, str) else len(what), brief(what)
    else:
        source = sums_for(_as_printed(what), family, on)
        sums, on = exact_sums.of_weights(source, code, _decimal), "rows"
        if sums.has_both_infinities:
            raise InputError("a sum of these weights may have both inf and -inf, and so no value")
        of_rows, lanes, name = sums.of_rows, sums.lanes if sums.is_vector else None, "weights"
        what = _by_position(source, what)
    low, high = _bounds(limits, lanes)
    call = what, None, *(tuple(own) if lanes else own[0] for own in (low, high)), None, (), on
    summary = ", ".join([name, *(f"{key}={brief(bound)}" for key, bound in limits.items())])
    least, most = _numerators(low, high, sums)

    def test(rows: Block) -> NDArray[np.bool_]:
        found = of_rows(rows).reshape(len(rows), -1) if len(rows) else np.zeros((0, 1))
        return ((found >= least) & (found <= most)).all(axis=1)  # type: ignore[no-any-return]

    if not is_sequential(code):
        return _selected(code, call, summary, _in_its_own_order(code, test), None)
    automaton = family.automaton()  # type: ignore[misc]
    if sums is not None:
        ends = (least >> sums.shift) - sums.slack, most >> sums.shift
        automaton = Within(sums.summing(automaton).bounded_by(ends[1]), *ends, _budget())
    if sums is None or sums.shift:
        automaton = Tested(
            automaton, lambda rows, _: test(rows), family.order.dtype, only_whole=True
        )
    return _selected(code, call, summary, *_lexicographic(code, automaton))


def _none(rows: Block) -> Block:
    return rows[:, :1]


def _budget() -> Budget | None:
    return None if options.current().method == "depth first" else Budget()


def _lexicographic(code: GrayCode, automaton: Automaton) -> tuple[Selection, Automaton]:
    """By a diagram if that fits, and else depth first."""
    whole = family_of(code).order
    try:
        if (budget := _budget()) is not None:
            diagram = Diagram(automaton, budget)
            return Paths(diagram, whole.dtype, whole), diagram
    except TooLargeError:
        pass

    def blocks(backwards: bool) -> Iterator[Block]:
        with _within_limits(code):
            yield from paths(automaton, whole.dtype, backwards)

    order = Filtered(whole, blocks, partial(accepted, automaton))
    order.by_prefixes = ByPrefixes(automaton, whole.dtype, order.is_all_kept)
    return order, automaton


def _in_its_own_order(code: GrayCode, test: RowTest) -> Selection:
    order = family_of(code).order

    def blocks(backwards: bool) -> Iterator[Block]:
        return (block[test(block)] for block in (code[::-1] if backwards else code).blocks())

    def holds(rows: Block) -> NDArray[np.bool_]:
        indices = code._slice
        are_here = np.array(
            [
                order.holds(row) and (indices is None or order.index(row) in indices)
                for row in rows.tolist()
            ],
            bool,
        )
        are_here[are_here] = test(rows[are_here])
        return are_here

    return Filtered(order, blocks, holds)


def _selected(
    code: GrayCode,
    call: tuple[Any, ...],
    summary: str,
    order: Selection,
    automaton: Automaton | None,
) -> GrayCode:
    family = _Selected(GrayCode.where, (code, *call), summary, order, family_of(code).form, False)
    family.summary, family.whole, order.negative = summary, code, family.form.negative
    family.automaton = None if automaton is None else lambda: automaton
    family.automaton_lists_all = not isinstance(automaton, Diagram)
    return GrayCode(family)


class _Selected(Family):
    whole: GrayCode

    def __str__(self) -> str:
        return f"{repr(self.whole).removeprefix('<GrayCode ')[:-1]}.where({self.summary})"

    @property
    def unfiltered(self) -> Family:
        return family_of(self.whole).unfiltered


def _as_printed(weights: Any) -> Any:
    """A float of single precision becomes the double that prints as it does."""
    if isinstance(weights, Pairs):
        return weights._replace(table=_as_printed(weights.table))
    table: Table = table_of(weights)
    is_short = table.cells.dtype.kind == "f" and table.cells.itemsize < 8
    return table._replace(cells=table.cells.astype(str).astype(float)) if is_short else table


def _decimal(number: Any) -> Fraction:
    return Fraction(repr(number) if type(number) is float else number)


def _by_position(source: Any, given: Any) -> Any:
    """Plain lists, so that a later change to the user's table changes no pickle."""
    if isinstance(source, PairSums):
        return given._replace(table=source.square.tolist())
    array = source.weights.array
    return array.reshape(*array.shape[:-1], *source.weights.vector_shape).tolist()


def _bounds(limits: dict[str, Any], lanes: int | None) -> tuple[Bounds, Bounds]:
    low: Bounds = [-math.inf] * (lanes or 1)
    high: Bounds = [math.inf] * (lanes or 1)
    for name, given in limits.items():
        cells = table_of([given]).cells[0]
        if np.shape(cells) != ((lanes,) if lanes else ()):
            wanted = f"{lanes} numbers or None, one for each sum" if lanes else "one number"
            raise InputError(f"{name} must be {wanted}, not {brief(given)}")
        for lane, cell in enumerate(cells if lanes else [cells]):
            if cell is None:
                continue
            bound = number_of(float(str(cell)) if isinstance(cell, np.floating) else cell, name)
            if bound != bound:
                raise InputError(f"{name} is nan; give a number")
            bound = bound if abs(bound) == math.inf else _decimal(bound)
            low[lane] = low[lane] if name == "at_most" else max(low[lane], bound)
            high[lane] = high[lane] if name == "at_least" else min(high[lane], bound)
    return low, high


def _numerators(low: Bounds, high: Bounds, sums: exact_sums.ExactSums | None) -> tuple[Any, Any]:
    """The least and greatest integer sums that meet the bounds. A sum past `reach` is infinite."""
    denominator, beyond = (1, 1 << 62) if sums is None else (sums.denominator, sums.largest + 1)
    reach = beyond - 1 if sums is None or sums.reach == math.inf else int(sums.reach)

    def lowest(bound: Any) -> int:
        if abs(bound) == math.inf:
            return reach + 1 if bound > 0 else -beyond
        return int(min(max(math.ceil(bound * denominator), -reach), reach + 1))

    dtype = object if beyond >> 63 else np.int64
    return np.array(list(map(lowest, low)), dtype), np.array([-lowest(-x) for x in high], dtype)
