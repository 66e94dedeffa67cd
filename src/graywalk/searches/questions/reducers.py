"""For each kind of search, its result on a batch and how two results combine.

A result is made of plain tuples, lists and dicts, so that a checkpoint can hold it.
"""

import heapq
import operator
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from graywalk.code.extras import Block
from graywalk.errors import InputError
from graywalk.searches.batches import Batch, Place
from graywalk.searches.questions import exact_totals, tallies
from graywalk.searches.questions.tabulated import Scaled
from graywalk.searches.questions.values import Values

Value = Any
"""Whatever the user's function returns."""
Summary = TypeVar("Summary")
"""What a kind of search keeps of some consecutive objects."""
Found = tuple[Value, Place, bool]
"""A value, its object, and whether the value has yet to be confirmed."""

Counts = dict[Value, int]
Sum = tuple[exact_totals.Total, list[Found]]
Part = tuple[Block, NDArray[Any] | list[Value] | None] | Exception
_NAN = "a value is NaN, as inf - inf is, which has no place in an order or a sum"
_FULL = 1 << 14  # selected objects, past which a worker waits for them to be taken


class Reducer(Generic[Summary]):
    """`of_array` gets all values at once. `of_each` gets them as Python finds them."""

    def __init__(self, values: Values) -> None:
        self.values = values

    def of_batch(self, batch: Batch) -> Summary:
        if isinstance(array := self.values.at_once(batch), Scaled):
            return self.divided(self.of_array(array.numerators, batch), array.denominator)
        if array is not None:
            return self.of_array(array, batch)
        if not (parts := self.values.parts(batch)):
            return self.of_each(self.values.one_by_one(batch), batch)
        result = self.of_batch(parts[0])
        for part in parts[1:]:
            if self.is_final(result):
                break
            result = self.combine(result, self.of_batch(part))
        return result

    def divided(self, result: Summary, denominator: int) -> Summary:
        """The result for some fractions, given that for their numerators."""
        return result

    def of_array(self, array: NDArray[Any], batch: Batch) -> Summary:
        raise NotImplementedError

    def of_each(self, values: Iterator[Value], batch: Batch) -> Summary:
        raise NotImplementedError

    def combine(self, earlier: Summary, later: Summary) -> Summary:
        raise NotImplementedError

    def is_final(self, result: Summary) -> bool:
        """Whether no later object can change it."""
        return False

    def is_full(self, result: Summary) -> bool:
        """Whether it should be handed over before it grows."""
        return False

    def note(self, result: Summary) -> None:
        """It is told of results in any order, so that an interrupted search has something."""

    def _in_array(self, array: NDArray[Any], batch: Batch, places: Any) -> list[Found]:
        pairs = zip(tallies.listed(array[places]), map(batch.place, places))
        return [(value, place, True) for value, place in pairs]

    def _in_python(self, value: Value, batch: Batch, k: int) -> Found:
        return value, batch.place(k), not self.values.has_own_values


def _divided(value: Value, denominator: int) -> Any:
    if type(value) is tuple:
        return tuple(Fraction(part, denominator) for part in value)
    return Fraction(value, denominator)


def _without_nan(values: Iterable[Value]) -> Iterator[Value]:
    for value in values:
        if isinstance(value, float) and value != value:
            raise InputError(_NAN)
        yield value


def _refuse_nan(array: NDArray[Any]) -> None:
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise InputError(_NAN)


class Tally(Reducer[Counts]):
    """`seen` has integers that have occurred, for `fusion.py` to count."""

    def __init__(self, values: Values) -> None:
        super().__init__(values)
        self.seen: set[int] = set()

    def of_array(self, array: NDArray[Any], batch: Batch) -> Counts:
        _refuse_nan(array)
        return self.values.confirm_all(tallies.tally(array), array, batch)

    def of_each(self, values: Iterator[Value], batch: Batch) -> Counts:
        if self.values.has_own_values:
            return Counter(_without_nan(values))
        listed = list(_without_nan(values))
        return self.values.confirm_all(Counter(listed), listed, batch)

    def divided(self, result: Counts, denominator: int) -> Counts:
        return {_divided(value, denominator): count for value, count in result.items()}

    def combine(self, earlier: Counts, later: Counts) -> Counts:
        for value, count in later.items():
            earlier[value] = earlier.get(value, 0) + count
        return earlier


class Best(Reducer[list[Found]]):
    """The k least values, or the k greatest, best first and with ties in the listing's order.

    Some k objects are known to be at least as good as `bar`, so nothing worse can be among them.
    """

    def __init__(self, values: Values, k: int, is_least: bool) -> None:
        super().__init__(values)
        self.k, self.is_least = k, is_least
        self.bar: Any = None
        self.so_far: list[Found] = []

    def note(self, result: list[Found]) -> None:
        if result:
            self.so_far = self.combine(self.so_far, result[:1])[:1]

    def divided(self, result: list[Found], denominator: int) -> list[Found]:
        return [(_divided(value, denominator), *rest) for value, *rest in result]  # type: ignore[misc]

    def raise_bar(self, value: Value) -> None:
        """Some k objects are at least as good as this. Threads may race, and lose only time."""
        if (bar := self.bar) is None or (value < bar if self.is_least else value > bar):
            self.bar = value

    def of_array(self, array: NDArray[Any], batch: Batch) -> list[Found]:
        if self.k == 1 and array.ndim == 1:
            places = [tallies.best_place(array, self.is_least)]  # a NaN, if there is one
        else:
            _refuse_nan(array)
            places, bar = tallies.best_places(array, self.k, self.is_least, self.bar)
            if bar is not None:
                self.raise_bar(bar)
        found = self._in_array(array, batch, places)
        if found and found[0][0] != found[0][0]:
            raise InputError(_NAN)
        return found

    def of_each(self, values: Iterator[Value], batch: Batch) -> list[Found]:
        listed, choose = (
            list(_without_nan(values)),
            heapq.nsmallest if self.is_least else heapq.nlargest,
        )
        places = choose(self.k, range(len(listed)), listed.__getitem__)
        return [self._in_python(listed[k], batch, k) for k in places]

    def combine(self, earlier: list[Found], later: list[Found]) -> list[Found]:
        if not later:
            return earlier
        joined = sorted(earlier + later, key=operator.itemgetter(0), reverse=not self.is_least)
        return joined[: self.k]


class First(Reducer[list[Found]]):
    """A list of the first object with a true value, or an empty list."""

    def of_array(self, array: NDArray[Any], batch: Batch) -> list[Found]:
        place = int((truths := tallies.truths(array)).argmax())
        return self._in_array(array, batch, [place]) if truths[place] else []

    def of_each(self, values: Iterator[Value], batch: Batch) -> list[Found]:
        """No object after the first is asked in Python, so an error there is no error."""
        for k, value in enumerate(values):
            if value:
                return [self._in_python(True if self.values.has_own_values else value, batch, k)]
        return []

    def combine(self, earlier: list[Found], later: list[Found]) -> list[Found]:
        return earlier or later

    def is_final(self, result: list[Found]) -> bool:
        return bool(result)


class Total(Reducer[Sum]):
    """An exact total, and a list of one value to confirm it by.

    That is the largest in magnitude. Of anything but plain integers it is the largest of a sample.
    """

    def of_array(self, array: NDArray[Any], batch: Batch) -> Sum:
        if (total := exact_totals.of_array(array)) is None:
            raise InputError(_NAN)
        if array.ndim == 1 and array.dtype == np.int64:
            place = max(int(array.argmin()), int(array.argmax()), key=lambda k: abs(int(array[k])))
        else:
            sample = array.reshape(len(array), -1)[:: (stride := len(array) // 64 + 1), 0]
            place = stride * int(np.abs(sample.astype(float)).argmax())
        return total, self._in_array(array, batch, [place])

    def of_each(self, values: Iterator[Value], batch: Batch) -> Sum:
        return exact_totals.of_values(list(_without_nan(values))), []

    def divided(self, result: Sum, denominator: int) -> Sum:
        return exact_totals.divided(result[0], denominator), []

    def combine(self, earlier: Sum, later: Sum) -> Sum:
        witnesses = sorted(earlier[1] + later[1], key=_magnitude)[-1:]
        return exact_totals.added(earlier[0], later[0]), witnesses


def _magnitude(found: Found) -> Any:
    return abs(found[0][0] if isinstance(found[0], tuple) else found[0])


class Selection(Reducer[list[Part]]):
    """A list of parts. Each has some rows and, if they need confirming, their values.

    An error is a part too, so that the objects before it are not lost.
    """

    def of_array(self, array: NDArray[Any], batch: Batch) -> list[Part]:
        places = tallies.truths(array).nonzero()[0]
        return [(batch.rows_at(places), array[places])] if len(places) else []

    def of_each(self, values: Iterator[Value], batch: Batch) -> list[Part]:
        chosen, ending = {}, list[Part]()
        try:
            for k, value in enumerate(values):
                if value:
                    chosen[k] = value
        except Exception as error:
            ending.append(error)
        unconfirmed = None if self.values.has_own_values else list(chosen.values())
        return [(batch.rows_at(list(chosen)), unconfirmed), *ending] if chosen else ending

    def combine(self, earlier: list[Part], later: list[Part]) -> list[Part]:
        return earlier + later

    def is_final(self, result: list[Part]) -> bool:
        return bool(result) and isinstance(result[-1], Exception)

    def is_full(self, result: list[Part]) -> bool:
        lengths = (len(part[0]) for part in result if isinstance(part, tuple))
        return self.is_final(result) or sum(lengths) > _FULL
