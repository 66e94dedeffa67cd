"""A search's weights or named statistics, as terms in integers."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode, family_of
from graywalk.diagrams import statistics
from graywalk.diagrams.automaton import Automaton, Integers
from graywalk.diagrams.terms import ByPlace, Consecutive, Pairwise, Summing, Terms, sums_of
from graywalk.searches.questions.pairs import PairSums
from graywalk.searches.questions.sums import Sums

_BITS = 58  # of a sum, so that a few can be added in 64


class ExactSums:
    """Each lane of `terms` adds up to a numerator over `denominator`.

    No finite one is beyond `reach`, and an infinite weight is a term that takes its sum past that.
    `coarse` has the terms in 64 bits: they are rounded down by `shift` bits, so that a sum of them
    is less than `slack` too small. `on_ranks` are the same sums, from a row's Lehmer code.
    """

    denominator, are_floats, has_both_infinities = 1, False, False
    reach: float = math.inf
    on_ranks: list[Terms] | None = None

    def __init__(self, terms: list[Terms], is_vector: bool) -> None:
        self.is_vector, self.lanes = is_vector, terms[0].table.shape[-1]
        count = sum(sum(own.counts()) for own in terms)
        self.largest = count * max(int(np.abs(own.table).max(initial=0)) for own in terms)
        self.shift = max(0, self.largest.bit_length() - _BITS)
        self.slack = count + 1 if self.shift else 0
        self.coarse = [
            own.with_table(lambda t: (t >> self.shift).astype(np.int64)) for own in terms
        ]
        exact = (own.with_table(lambda t: t.astype(object)) for own in terms)
        self.terms = list(exact) if self.shift else self.coarse

    def of_rows(self, rows: Integers) -> Integers:
        return sums_of(self.terms, rows)

    @cached_property
    def _radix(self) -> int:
        return 2 * self.largest + 1

    @property
    def fit_one_lane(self) -> bool:
        return not self.shift and (self.lanes == 1 or not self._radix**self.lanes >> _BITS)

    def summing(self, automaton: Automaton, in_one_lane: bool = False, sign: int = 1) -> Summing:
        """In one lane, a vector's sums are the digits of one number, from the highest."""
        ranked = automaton.on_ranks() if self.on_ranks else None
        terms = self.on_ranks if ranked and self.on_ranks else self.coarse
        change = self.in_one_lane if in_one_lane else np.asarray
        own = [one.with_table(lambda table: sign * change(table)) for one in terms]
        return Summing(ranked or automaton.on_values(), own)

    def in_one_lane(self, sums: Integers) -> Integers:
        powers = [[self._radix**k] for k in reversed(range(self.lanes))]
        return np.asarray(sums @ np.array(powers, sums.dtype))

    def in_lanes(self, sums: Integers) -> Integers:
        """The inverse of `in_one_lane`, for a flat array."""
        digits = []
        for _ in range(self.lanes - 1):
            sums, digit = np.divmod(sums + self.largest, self._radix)
            digits.append(digit - self.largest)
        return np.column_stack([sums, *digits[::-1]])

    def numbers(self, sums: Integers) -> NDArray[Any]:
        """What these stand for, in the type that a walk gives them."""
        if self.denominator == 1 and not self.are_floats and self.reach == math.inf:
            numbers = sums
        else:
            numbers = np.frompyfunc(self._number, 1, 1)(sums).astype(
                float if self.are_floats else object
            )
        return numbers if self.is_vector else numbers[:, 0]

    def _number(self, numerator: int) -> Any:
        if abs(numerator) > self.reach:
            return math.inf if numerator > 0 else -math.inf
        return numerator if self.denominator == 1 else Fraction(numerator, self.denominator)


def of_weights(
    source: Sums, code: GrayCode, exactly: Callable[[Any], Fraction] = Fraction
) -> ExactSums:
    """`exactly` says what a finite weight stands for."""
    form, array = family_of(code).form, source.weights.array
    width, reach, denominator = form.width, math.inf, 1
    factor = source.weights.largest_factor
    if array.dtype.kind in "biu":
        table = array.astype(
            object if int(np.abs(array.astype(float)).max(initial=0)) * factor >> 62 else np.int64
        )
    else:
        numbers = [x if abs(x) == math.inf else exactly(x) for x in array.ravel().tolist()]
        denominator = math.lcm(*(x.denominator for x in numbers if type(x) is not float))
        whole = [x if type(x) is float else int(x * denominator) for x in numbers]
        finite = max([0, *(abs(x) for x in whole if type(x) is int)]) * max(1, width) ** 2 * factor
        if float in map(type, whole):
            whole, reach = (
                [x if type(x) is int else (1 if x > 0 else -1) * (2 * finite + 1) for x in whole],
                finite,
            )
        table = np.array(whole, object).reshape(array.shape)
    terms: Terms
    if isinstance(source, PairSums):
        table = table.reshape(*source.square.shape[:2], array.shape[-1])
        if source.kind in ("open", "closed"):
            terms = Consecutive(table, width, form.values.start, source.kind == "closed")
        else:
            terms = Pairwise(table, width, form.values.start, source.kind == "chosen")
    else:
        terms = ByPlace(source.weights.as_terms(table), width, form.values.start)
    sums = ExactSums([terms], bool(source.weights.vector_shape))
    sums.denominator, sums.are_floats, sums.reach = denominator, array.dtype.kind == "f", reach
    if reach < math.inf:
        cells = terms.table.reshape(-1, sums.lanes)
        sums.has_both_infinities = bool(((cells > reach).any(0) & (cells < -reach).any(0)).any())
    return sums


def of_statistics(given: str | tuple[str, ...], code: GrayCode, on: str | None) -> ExactSums | None:
    """The names have been checked. None if some statistic has no terms."""
    form = family_of(code).form
    names = [name.replace("-", "_") for name in ([given] if isinstance(given, str) else given)]
    if form.width and form.own_statistics:
        lanes = {name: np.array([[own == name for own in names]], np.int64) for name in names}
        own = [form.own_statistics[name].terms(lanes[name]) for name in lanes]
        return ExactSums(own, not isinstance(given, str))
    if not form.width or (on == "objects" and form.holds_positions):
        return None
    if {*names} == {"distance"}:
        differs = np.array(form.values) != code.take([0]).T
        table = np.repeat(differs[..., None], len(names), axis=2).astype(np.int64)
        return ExactSums(
            [ByPlace(table, form.width, form.values.start)], not isinstance(given, str)
        )
    terms = statistics.on_values(names, form.width, form.values, form.values.stop - form.width)
    if terms is None:
        return None
    sums = ExactSums(terms, not isinstance(given, str))
    sums.on_ranks = statistics.on_ranks(names, form.width)
    return sums
