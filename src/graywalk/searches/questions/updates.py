"""Values that a user's `update` carries from each object to the next.

The listing is cut into *stretches* of a few thousand objects. The function itself gives the value
at the *marks*, which are the first and last of each. There the update's value is checked, and any
drift of a float is dropped. Errors may cancel between marks, so it is also checked at every step of
the code's opening, and at irregular places afterwards. Those checks change no value.
"""

import copy
import random
import zlib
from collections.abc import Iterator
from numbers import Complex
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.errors import InputError, brief
from graywalk.searches.batches import Batch, RowsAndFlips
from graywalk.searches.jit import Inputs
from graywalk.searches.questions.values import LAST_BITS, Block, FunctionValues, without_numpy

# So many objects that the function costs little even if it is 50 updates. It is a prime, since in a
# stretch of 2^k strings most bits flip an even number of times, and an update's errors may cancel.
_STRETCH = 4093
_STRETCH_BYTES = 1 << 22  # of long rows, it has fewer
_OPENING_IN_PYTHON = 256  # steps, in which each of eight bits flips; compiled, it is a stretch
_STEPS_A_CHECK = 128  # on average in Python, so that a function of 20 updates adds a sixth
_CHECKS_A_STRETCH = 2  # when it is compiled, as in the drivers' own loop
_SINGLE_DRIFT = _STRETCH * 2.0**-23  # a rounding in single precision at each step


class Updated(RowsAndFlips):
    def __init__(self, code: GrayCode) -> None:
        order = family_of(code).order
        fitting = _STRETCH_BYTES // (1 + order.width * order.dtype.itemsize)
        self.code, self.grain = code, min(_STRETCH, max(3, fitting | 1))
        self._first = rows_of(code[:1]).tobytes()

    def is_opening(self, batch: Batch) -> bool:
        return bool(batch.rows[0].tobytes() == self._first)


class UpdatedValues(FunctionValues):
    """`_largest` is the largest magnitude of a float so far, by which its drift is judged.

    `_drift` is the share of that which is allowed.
    """

    source: Updated
    has_own_values = False
    _largest, _drift = 0.0, LAST_BITS

    def _way(self, batch: Batch) -> tuple[Block, Block, Any, NDArray[np.int64]]:
        """The rows around each flip, the flips, which rows are objects, and which are marks."""
        marks = np.arange(0, len(batch), self.source.grain).repeat(2)
        marks[1::2] += self.source.grain - 1
        marks[-1] = len(batch) - 1
        if batch.flips is not None:
            return batch.rows, batch.flips, slice(None), marks
        flips, rows = family_of(self.source.code).steps.way_through(batch.rows)  # type: ignore[union-attr]
        objects = np.append(0, flips[:, 1].nonzero()[0] + 1)
        return rows, flips, objects, objects[marks]

    def _inputs(self, batch: Batch) -> Inputs:
        width = family_of(self.source.code).flip_type.width
        return super()._inputs(batch)._replace(flip_shape=(width,) if width else ())

    def _in_the_loop(self, batch: Batch) -> NDArray[Any] | None:
        rows, flips, objects, marks = self._way(batch)
        count = len(batch)
        checked = _irregular(count, rows, _CHECKS_A_STRETCH * len(marks) // 2)
        if self.source.is_opening(batch):
            checked += range(min(count, self.source.grain))
        stops = np.union1d(marks, checked if batch.flips is not None else objects[checked])
        starts_afresh = np.isin(stops, marks)
        values, fresh, reached = self._loop(
            self._numbers(rows), flips, stops, starts_afresh, self._compiled_args
        )
        is_right = fresh == reached
        if values.dtype.kind == "f":
            self._largest = max(
                self._largest,
                _largest_finite(values[:: _STRETCH // 64 + 1]),
                _largest_finite(fresh),
            )
            with np.errstate(invalid="ignore"):
                is_right |= np.abs(fresh - reached) <= LAST_BITS * self._largest
        return values[objects] if is_right.all() else None

    def _over_strips(self, strips: list[Block], values: Block, addresses: tuple[int, ...]) -> None:
        drift = LAST_BITS * self._largest
        self._loop.over_strips(*strips, values, drift, addresses, self._compiled_args)

    def one_by_one(self, batch: Batch) -> Iterator[Any]:
        rows, flips, objects, marks = self._way(batch)
        is_object, is_mark, is_checked = np.zeros((3, len(rows)), bool)
        is_object[objects] = is_mark[marks] = is_checked[marks] = True
        numbers = np.flatnonzero(is_object)
        is_checked[numbers[_irregular(len(numbers), rows, len(numbers) // _STEPS_A_CHECK)]] = True
        # A compiled opening that has failed is gone through again in full.
        opening = self.source.grain if self.is_compiled else _OPENING_IN_PYTHON + 1
        is_checked[numbers[: opening * self.source.is_opening(batch)]] = True
        value, last_mark = self._own(rows[:1]), 0
        yield value
        steps = zip(
            self._arguments(rows),
            _as_python(flips),
            is_checked[1:].tolist(),
            is_object[1:].tolist(),
        )
        for k, (row, flip, must_check, must_yield) in enumerate(steps, 1):
            value = self._updated(row, flip, value)
            if must_check:
                if not self._are_close(own := self._own(rows[k : k + 1]), value):
                    stretch = slice(last_mark, k + 1)
                    raise self._blame(rows[stretch], flips[last_mark:k], is_object[stretch])
                if is_mark[k]:
                    value, last_mark = own, k
            if must_yield:
                yield value

    def _updated(self, row: Any, flip: Any, value: Any) -> Any:
        """The update may change an array or a list in place, so it gets a copy."""
        if type(value) not in (int, float):
            value = copy.deepcopy(value) if _is_changeable(value) else value
        value = self._update(row, flip, value, *self._args)
        if type(value) is int:
            return value
        self._note(value)
        return without_numpy(value)

    def _own(self, row: Block) -> Any:
        (value,) = self._in_python(row)
        self._note(value)
        return value

    def _note(self, value: Any) -> None:
        if isinstance(value, float | complex):
            if self._largest < abs(value) < np.inf:
                self._largest = abs(value)
        elif type(value) in (tuple, list):
            for part in value:
                self._note(part)
        elif isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "fc":
            self._largest = max(self._largest, _largest_finite(np.asarray(value)))
            if value.real.itemsize < 8:
                self._drift = _SINGLE_DRIFT

    def _are_close(self, own: Any, value: Any) -> bool:
        if type(own) is type(value) and type(own) in (tuple, list):
            return len(own) == len(value) and all(map(self._are_close, own, value))
        are_numbers = isinstance(own, Complex) and isinstance(value, Complex)
        if are_numbers and {type(own), type(value)} & {float, complex}:
            return bool(own == value or abs(own - value) <= self._drift * self._largest)
        if not (isinstance(own, np.ndarray) or isinstance(value, np.ndarray)):
            return bool(np.all(own == value))
        own, value = np.asarray(own), np.asarray(value)
        if own.shape != value.shape or not {own.dtype.kind, value.dtype.kind} & {"f", "c"}:
            return np.array_equal(own, value)
        return np.allclose(own, value, rtol=0, atol=self._drift * self._largest)

    def _blame(self, rows: Block, flips: Block, is_object: Any) -> InputError:
        """Go over a stretch again, and name the first step that is wrong."""
        value, begun = self._own(rows[:1]), 0
        for k, (row, flip) in enumerate(zip(self._arguments(rows), _as_python(flips)), 1):
            value = self._updated(row, flip, value)
            if is_object[k]:
                if not self._are_close(own := self._own(rows[k : k + 1]), value):
                    step = ", ".join(map(brief, _as_python(flips[begun:k])))
                    where = (
                        f"after the flip {step} from {brief(next(self._arguments(rows[begun:])))}"
                    )
                    return _wrong_update(value, own, where)
                begun = k
        return InputError("update or the function gives different values for the same input")

    def confirmed(self, value: Any, row: Block) -> Any:
        if self._are_close(own := self._own(row), value):
            return own
        if self.is_compiled and isinstance(alone := self.at_once(Batch(row, row)), np.ndarray):
            super().confirmed(
                without_numpy(alone[0]) if alone.ndim == 1 else tuple(alone[0].tolist()), row
            )
        raise _wrong_update(value, own, f"at {brief(next(self._arguments(row)))}")


def _irregular(objects: int, rows: Block, count: int) -> list[int]:
    """So many places among the objects, which are the same whenever they start with this row."""
    if not count:
        return []
    return random.Random(zlib.crc32(rows[0].tobytes())).choices(range(objects), k=count)


def _is_changeable(value: Any) -> bool:
    if type(value) is tuple:
        return any(map(_is_changeable, value))
    return isinstance(value, np.ndarray | list)


def _wrong_update(value: Any, own: Any, where: str) -> InputError:
    return InputError(
        f"update gives {brief(value)} {where}, but the function gives {brief(own)}. "
        "The row that update gets is the one before the flip"
    )


def _as_python(flips: Block) -> list[Any]:
    return list(map(tuple, flips.tolist())) if flips.ndim > 1 else flips.tolist()


def _largest_finite(values: NDArray[Any]) -> float:
    return float(np.abs(values).max(initial=0, where=np.isfinite(values)))
