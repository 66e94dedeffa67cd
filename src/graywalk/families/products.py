"""The Cartesian product of codes or sequences."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from functools import cached_property
from itertools import chain, cycle, islice
from itertools import product as all_choices
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arguments import as_list, integer
from graywalk.code.extras import Block, Indices
from graywalk.code.family import Family
from graywalk.code.form import Form, Object, are_positions, numeric
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.code.order import Row
from graywalk.code.sign_forms import frozen
from graywalk.diagrams.rules import Words
from graywalk.engine.output.alphabet import Alphabet
from graywalk.engine.output.streaming import Blocks
from graywalk.errors import InputError, brief
from graywalk.foreign.items import comparable
from graywalk.foreign.tables import plain
from graywalk.orders.reflected_digits import ReflectedDigits
from graywalk.public import public

_MOST_SPELT = 1 << 17  # elements that are made before the first object


@public
def product(*factors: Any, repeat: int = 1) -> GrayCode:
    """One element of each factor, with one factor moved by one place a step.

    Args:
        *factors: Codes, or any sequences. The last moves fastest.
        repeat: How many times to take all the factors, as in `itertools`.

    Returns:
        A `GrayCode` of tuples, whose rows hold each factor's index. The flip `(k, step)` moves
        factor k by 1 or -1.

    Raises:
        TypeError: If a factor is no sequence.

    >>> ["".join(x) for x in product("AB", "123")]
    ['A1', 'A2', 'A3', 'B3', 'B2', 'B1']
    >>> list(product("AB", "123").flips())
    [(1, 1), (1, 1), (0, 1), (1, -1), (1, -1)]
    """
    limits.LENGTH.check(len(factors) * (repeat := integer(repeat, "repeat")), "the product")
    factors = tuple(_unchanging(factor, k) for k, factor in enumerate(factors)) * repeat
    form = _Choices(factors)
    order, summary = ReflectedDigits(form.sizes), brief(list(factors))[1:-1]
    return GrayCode(Family("product", factors, summary, order, form).sequential(Words, form.sizes))


def _unchanging(factor: Any, k: int) -> Sequence[Any]:
    if isinstance(factor, Sequence) and not isinstance(factor, MutableSequence):
        return factor
    items = (
        plain(factor, f"factor {k}")
        if np.ma.isMaskedArray(factor) or hasattr(factor, "to_pylist")
        else factor
    )
    items = items.tolist() if hasattr(items, "tolist") else items
    return tuple(as_list(items, f"factor {k}", "a GrayCode or a sequence", limits.FACTOR))


def _size(factor: Sequence[Any]) -> int:
    if isinstance(factor, range):
        return factor.index(factor[-1]) + 1 if factor else 0
    return factor.size if isinstance(factor, GrayCode) else len(factor)


def _repeats(factor: Sequence[Any]) -> int:
    if isinstance(factor, GrayCode | range):
        return 1 if isinstance(factor, range) else family_of(factor).form.repeats
    factor = list(map(comparable, factor))
    try:
        return max(Counter(factor).values(), default=1)
    except TypeError:
        return max(map(factor.count, factor))


def _places(factor: Sequence[Any], x: Any) -> list[int]:
    if isinstance(factor, range):
        whole = int(x.real) if isinstance(x, np.number | float) and math.isfinite(x.real) else x
        return [factor.index(whole)] if isinstance(whole, int) and x == whole in factor else []
    if isinstance(factor, GrayCode):
        if _repeats(factor) == 1:
            return [factor.index(x)] if x in factor else []
        limits.READINGS.check(factor.size, repr(factor))
        x = frozen(x)
    x, elements = comparable(x), map(comparable, factor)
    return [k for k, element in enumerate(elements) if element is x or element == x]


def _elements(factor: Sequence[Any], indices: Indices) -> Iterable[Any]:
    distinct, places = np.unique(indices, return_inverse=True)
    if not isinstance(factor, GrayCode):
        made = [factor[index] for index in distinct.tolist()]
    elif distinct[-1] - distinct[0] < len(indices):
        made, places = list(factor[distinct[0] : int(distinct[-1]) + 1]), indices - distinct[0]
    else:
        made = list(family_of(factor).form.objects(iter([factor.take(distinct)])))
    return map(made.__getitem__, places.tolist())


class _Choices(Form):
    weighting = "by both"

    def __init__(self, factors: Sequence[Sequence[Any]]) -> None:
        self._factors, self.sizes = factors, list(map(_size, factors))
        super().__init__(len(factors), range(max([1, *self.sizes])))

    @cached_property
    def alphabet(self) -> Alphabet:
        limits.FACTOR.check((stride := self.values.stop) * self.width, "the text of the product")
        padded = ([*factor, *[None] * (stride - _size(factor))] for factor in self._factors)
        return Alphabet(list(chain(*padded)), 0, stride)

    @cached_property
    def repeats(self) -> int:  # type: ignore[override]
        return math.prod(map(_repeats, self._factors))

    @cached_property
    def holds_positions(self) -> bool:  # type: ignore[override]
        return not all(
            factor == range(size) if isinstance(factor, range) else are_positions(factor)
            for factor, size in zip(self._factors, self.sizes)
        )

    @cached_property
    def _numeric_symbols(self) -> NDArray[Any] | None:
        if not 0 < self.values.stop * self.width <= _MOST_SPELT or 0 in self.sizes:
            return None
        stride = self.values.stop
        return numeric([x for factor in self._factors for x in islice(cycle(factor), stride)])

    @property
    def items(self) -> Sequence[Sequence[Any]]:
        return self._factors

    def as_numbers(self, block: Block) -> NDArray[Any] | None:
        return self._look_up(block) if self.holds_positions else block

    def decode(self, row: Row) -> Object:
        return tuple(factor[index] for factor, index in zip(self._factors, row))

    def objects(self, blocks: Blocks) -> Iterator[Object]:
        if self.values.stop * self.width <= _MOST_SPELT:
            return super().objects(blocks)
        return (x for block in blocks for x in zip(*map(_elements, self._factors, block.T)))

    def in_range(self, rows: Block) -> bool:
        largest = rows.reshape(-1, self.width).max(axis=0).tolist() if rows.size else ()
        return super().in_range(rows) and all(a < b for a, b in zip(largest, self.sizes))

    def _choices(self, x: Object) -> list[list[int]]:
        return list(map(_places, self._factors, x)) if len(x) == self.width else [[]]

    def readings(self, x: Object) -> Iterator[Row]:
        return all_choices(*self._choices(x))

    def times(self, x: Object) -> int:
        return math.prod(map(len, self._choices(x)))

    def read(self, x: Object) -> Row | None:
        if self.times(x) > 1:
            raise InputError(
                f"a factor repeats an element of {brief(x)}, so it has several indices; "
                "take the product of the positions instead"
            )
        return next(self.readings(x), None)
