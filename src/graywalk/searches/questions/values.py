"""What a search asks of each object: a user's function, a named statistic or a sum."""

import contextlib
import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.form import Form
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.engine.fusion.pipeline import aligned
from graywalk.errors import InputError, brief, warn
from graywalk.searches.batches import Batch, Rows, Source
from graywalk.searches.jit import Inputs, NotCompiledError, WrappedError
from graywalk.searches.jit.extents import ANY_SIZE, Extent, extent_of, rounded_up
from graywalk.searches.jit.loops import Compilation, Extents, compilation_of
from graywalk.searches.jit.outside_values import as_argument, type_of
from graywalk.searches.questions import by_value
from graywalk.searches.questions.sums import Sums
from graywalk.searches.questions.tabulated import Scaled, Tabulation
from graywalk.searches.questions.tallies import first_places, listed
from graywalk.searches.questions.weights import Weights

Block = NDArray[Any]

LAST_BITS = 1e-9  # how far a compiled float may be from Python's, as a share of its size
_NEAR_ZERO = 1e-12  # and outright, since terms may cancel
_PARTS = 8  # into which a batch is cut, to find the few objects that need Python
_SHORTEST_PART = 16  # objects; Python takes about as long for these as another try does


class DisagreementError(Exception):
    """A compiled value is not Python's, so the search must start again in plain Python."""


class Values:
    """The values of a batch's objects. Here they come from a kernel, and need no confirming."""

    is_compiled = True
    has_own_values = True
    """Whether the values from `one_by_one` need no confirming."""

    def __init__(self, of_block: Callable[[Block], NDArray[Any]]) -> None:
        self._of_block = of_block
        self.source: Source = Rows()

    def at_once(self, batch: Batch) -> NDArray[Any] | Scaled | None:
        """All as an array, or None if they must be found `one_by_one`."""
        return self._of_block(batch.inputs)

    def one_by_one(self, batch: Batch) -> Iterator[Any]:
        raise NotImplementedError

    def parts(self, batch: Batch) -> list[Batch]:
        """Of a batch that has no values `at_once`, if some of these may have."""
        return []

    def fused(self, strips: list[Block]) -> tuple[Block, Any] | None:
        """The `values` and the `loop` for `Pipeline.fold`, if there is such a loop."""
        return None

    def confirmed(self, value: Any, row: Block) -> Any:
        """Python's own form of a value. `row` is a block of one."""
        return value

    def confirm_all(self, counts: dict[Any, int], values: Any, batch: Batch) -> dict[Any, int]:
        """The tally of `values`, with each value confirmed."""
        return counts


class BareValues(Values):
    """A batch's inputs themselves. A vector is a tuple."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def at_once(self, batch: Batch) -> NDArray[Any] | Scaled | None:
        return batch.inputs

    def fused(self, strips: list[Block]) -> tuple[Block, Any] | None:
        return strips[0], None


class BareSums(BareValues):
    source: Sums

    def at_once(self, batch: Batch) -> NDArray[Any] | Scaled | None:
        if batch.inputs.dtype.hasobject:
            return None
        denominator = self.source.weights.denominator
        return batch.inputs if denominator == 1 else Scaled(batch.inputs, denominator)

    def one_by_one(self, batch: Batch) -> Iterator[Any]:
        return iter(listed(self.source.weights.values(batch.inputs)))

    def fused(self, strips: list[Block]) -> tuple[Block, Any] | None:
        return super().fused(strips) if self.source.weights.denominator == 1 else None


class FunctionValues(Values):
    """Those of a user's function of a row, of a sum or, if a code is given, of one of its objects.

    It runs in plain Python until it is told to compile. Each process then compiles it for itself.
    """

    gives_truths = False
    """Whether it has been seen to return a bool."""
    needs_numba = True
    _has_wrapped = False

    def __init__(
        self, functions: tuple[Any, Any], args: tuple[Any, ...], source: Source, objects_of: Any
    ) -> None:
        """`functions` are the function, and its update or None."""
        self._function, self._update = functions
        self._args, self.source, self._code, self.is_compiled = args, source, objects_of, False
        self._form: Form | None = None if objects_of is None else family_of(objects_of).form
        self._loop: Any = None
        self._known: dict[Any, Any] = {}

    @cached_property
    def _pickled(self) -> bytes:
        return by_value.dumps(((self._function, self._update), self._args))

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (type(self), self._pickled, self.source, self._code, self.is_compiled)

    def _numbers(self, inputs: Block) -> Block:
        """What the compiled function reads."""
        numbers = inputs if self._form is None else self._form.as_numbers(inputs)
        if numbers is None:
            raise NotCompiledError(
                'its objects are not flat tuples of integers, or of floats; give on="rows"'
            )
        are_fractions = isinstance(self.source, Sums) and self.source.weights.denominator > 1
        if numbers.dtype.hasobject or are_fractions:
            raise NotCompiledError("it would get fractions, or integers of more than 64 bits")
        return numbers

    def _inputs(self, batch: Batch) -> Inputs:
        numbers = self._numbers(batch.inputs[:1])
        return Inputs(numbers.dtype, numbers.shape[1:], isinstance(self.source, Sums))

    @cached_property
    def _compiled_args(self) -> tuple[Any, ...]:
        return as_argument(self._args)  # type: ignore[no-any-return]

    @cached_property
    def _extents(self) -> Extents:
        return tuple(map(rounded_up, [self._input_extent, *map(extent_of, self._compiled_args)]))

    def has_a_loop(self, compilation: Compilation) -> bool:
        return compilation.refusal is None and compilation.loop(self._extents) is not None

    def compilation(self, batch: Batch) -> Compilation:
        """What is known from earlier searches, on input like this."""
        try:
            types = (inputs := self._inputs(batch)), type_of(self._compiled_args)
        except NotCompiledError as reason:
            return Compilation(refusal=str(reason))
        # An entry of a row is signed, so its type bounds it.
        largest = min(ANY_SIZE, 1 << 8 * inputs.dtype.itemsize - 1)
        largest = self.source.weights.reach if isinstance(self.source, Sums) else largest
        self._input_extent = Extent(largest, max(inputs.shape, default=0))
        return compilation_of(self._function, self._update, types)

    def compile(self, compilation: Compilation, batch: Batch) -> None:
        if compilation.refusal is not None:
            raise NotCompiledError(compilation.refusal)
        functions, inputs = (self._function, self._update), self._inputs(batch)
        self._loop = compilation.compile(functions, inputs, self._compiled_args, self._extents)
        self.is_compiled = True

    @property
    def _name(self) -> str:
        name = getattr(self._function, "__name__", brief(self._function))
        return name + " with its update" * (self._update is not None)

    def give_up(self, reason: Exception) -> None:
        warn(f"{self._name} runs in plain Python, which is far slower, because {reason}")
        self.is_compiled, self._known = False, {}

    def at_once(self, batch: Batch) -> NDArray[Any] | Scaled | None:
        if self.is_compiled and self._loop is None:
            with contextlib.suppress(NotCompiledError):
                self.compile(self.compilation(batch), batch)
            self.is_compiled = self._loop is not None
        try:
            return self._in_the_loop(batch) if self.is_compiled else None
        except Exception as error:  # a guard has failed, or the function has raised
            is_first_to_wrap = isinstance(error, WrappedError) and not self._has_wrapped
        if is_first_to_wrap:
            self._has_wrapped = True
            warn(
                f"an integer in {self._name} has overflowed 64 bits. Such objects are done in "
                "plain Python, which is exact but far slower"
            )
        return None

    def parts(self, batch: Batch) -> list[Batch]:
        grain = self.source.grain
        length = -(-max(_SHORTEST_PART, -(-len(batch) // _PARTS)) // grain) * grain
        if not self.is_compiled or len(batch) < 2 * length:
            return []
        return [batch.part(start, start + length) for start in range(0, len(batch), length)]

    def _in_the_loop(self, batch: Batch) -> NDArray[Any] | Scaled | None:
        return self._loop(self._numbers(batch.inputs), self._compiled_args)  # type: ignore[no-any-return]

    def fused(self, strips: list[Block]) -> tuple[Block, Any] | None:
        if not self.is_compiled or self._loop is None or self._form is not None:
            return None
        if not self._loop.takes_as_it_is(strips[0]):
            return None
        values = aligned((len(strips[0]), *self._loop.shape), self._loop.dtype)

        def loop(*addresses: int) -> None:
            with contextlib.suppress(Exception):  # the strip is left over, and starts a batch
                self._over_strips(strips, values, addresses)

        return values, loop

    def _over_strips(self, strips: list[Block], values: Block, addresses: tuple[int, ...]) -> None:
        self._loop.over_strips(strips[0], values, addresses, self._compiled_args)

    def _arguments(self, inputs: Block) -> Iterator[Any]:
        if isinstance(self.source, Sums):
            sums = self.source.weights.values(inputs)
            return iter(sums.copy() if sums.ndim > 1 else sums.tolist())
        return map(tuple if self._form is None else self._form.decode, inputs.tolist())

    def _in_python(self, inputs: Block) -> Iterator[Any]:
        function, args = self._function, self._args
        for argument in self._arguments(inputs):
            value = function(argument, *args)
            yield value if type(value) in _PLAIN else without_numpy(value)
        self.gives_truths = len(inputs) > 0 and isinstance(value, bool | np.bool_)

    def one_by_one(self, batch: Batch) -> Iterator[Any]:
        return self._in_python(batch.inputs)

    def confirmed(self, value: Any, row: Block) -> Any:
        try:
            (own,) = self._in_python(
                self.source.of_rows(row) if isinstance(self.source, Sums) else row
            )
        except Exception as error:
            raise DisagreementError(f"Python raised {brief(error)} where it did not") from None
        if not agree(own, value):
            raise DisagreementError(f"its compiled form gave {brief(value)} for {brief(own)}")
        return own

    def confirm_all(self, counts: dict[Any, int], values: Any, batch: Batch) -> dict[Any, int]:
        if new := [value for value in counts if value not in self._known]:
            for value, row in zip(new, batch.rows_at(first_places(values, new))):
                self._known[value] = self.confirmed(value, row[None])
        own: dict[Any, int] = {}
        for value, count in counts.items():  # two may differ only in their last bits
            own[self._known[value]] = own.get(self._known[value], 0) + count
        return own


class TabulatedValues(FunctionValues):
    """Those of a function of sums that are fractions. To compile it is to keep a `Tabulation`."""

    source: Sums
    needs_numba = False

    @staticmethod
    def suits(weights: Weights) -> bool:
        is_one_fraction = weights.denominator > 1 and not weights.vector_shape
        return is_one_fraction and weights.are_machine_numbers and Tabulation.fits(weights.reach)

    def compilation(self, batch: Batch) -> Compilation:
        return Compilation()

    def has_a_loop(self, compilation: Compilation) -> bool:
        return False

    def compile(self, compilation: Compilation, batch: Batch) -> None:
        def value_of(total: Any) -> Any:
            return without_numpy(self._function(total, *self._args))

        weights = self.source.weights
        self._loop = Tabulation(value_of, weights.denominator, weights.reach)
        self.is_compiled = True

    def _in_the_loop(self, batch: Batch) -> NDArray[Any] | Scaled | None:
        return self._loop(batch.inputs)  # type: ignore[no-any-return]

    def fused(self, strips: list[Block]) -> None:
        return None

    def confirmed(self, value: Any, row: Block) -> Any:
        return value

    def confirm_all(self, counts: dict[Any, int], values: Any, batch: Batch) -> dict[Any, int]:
        return counts


def _received(
    kind: type[FunctionValues], pickled: bytes, source: Source, code: GrayCode, is_compiled: bool
) -> FunctionValues:
    try:
        functions, args = by_value.loads(pickled)
    except InputError as error:  # raised here, it would break the whole pool
        functions, args, is_compiled = (partial(_raise, error), None), (), False
    values = kind(functions, args, source, code)
    values.is_compiled = is_compiled
    return values


def _raise(error: Exception, *_: Any) -> None:
    raise error


_PLAIN = (int, float, bool)


def without_numpy(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(without_numpy, value))
    return value.item() if isinstance(value, np.generic) else value


def agree(own: Any, other: Any, near_zero: float = _NEAR_ZERO) -> bool:
    if isinstance(own, float) and isinstance(other, float):
        are_nan = math.isnan(own) and math.isnan(other)
        return are_nan or math.isclose(own, other, rel_tol=LAST_BITS, abs_tol=near_zero)
    return isinstance(own, int | float | tuple) and own == other
