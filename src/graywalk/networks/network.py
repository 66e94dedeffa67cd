"""A network as affine maps, with a rectifier after each but the last."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.errors import InputError
from graywalk.networks.affine import Affine, Floats, Integers, over_one_denominator


class Step(NamedTuple):
    """`weights @ x + biases`, or entry by entry if the weights are a vector.

    A negative output is then multiplied by its entry in `slopes`. If those are all 1, the step is
    linear, and has no units. The entries are doubles or exact numbers.
    """

    weights: NDArray[Any]
    biases: NDArray[Any]
    slopes: NDArray[Any]
    place: str


class Layer:
    """The hidden units that one affine map leads to."""

    def __init__(self, affine: Affine, slopes: NDArray[Any]) -> None:
        self.affine, self.width, self._slopes = affine.dense(), affine.outputs, slopes
        self.is_leaky = bool(slopes.any())
        self.slopes = Affine(slopes[:, None], f"the slope of {affine.place}").floats[:, 0]

    @cached_property
    def exact_slopes(self) -> tuple[Integers, int]:
        return over_one_denominator(self._slopes)

    def factors(self, signs: NDArray[Any]) -> Floats:
        """By which the units with these signs multiply their values."""
        return np.where(signs > 0, 1.0, self.slopes) if self.is_leaky else (signs > 0).astype(float)

    @cached_property
    def copies(self) -> tuple[NDArray[np.intc], NDArray[np.int8]]:
        """For each unit, the first whose row is a multiple of its own, and that multiple's sign.

        Such rows have equal quotients, unless they were rounded. A copy that is missed costs time.
        """
        rows, leaders = self.affine.floats, np.arange(self.width, dtype=np.intc)
        with np.errstate(all="ignore"):  # most layers show by two columns that they have no copies
            quotients = rows[:, 0] / rows[:, min(1, rows.shape[1] - 1)]
        if len(set(quotients.tolist())) == self.width and not np.isnan(quotients).any():
            return leaders, np.ones(self.width, np.int8)
        leads = rows[leaders, np.abs(rows).argmax(axis=1)]
        with np.errstate(all="ignore"):
            keys = (rows / leads[:, None] * np.sqrt(np.arange(2.0, rows.shape[1] + 2))).sum(axis=1)
        first_with: dict[float, int] = {}
        for unit, key in enumerate(keys.tolist()):  # a zero row has NaN, which equals nothing
            leader = first_with.setdefault(key, unit)
            if leader != unit and self.affine.is_multiple(unit, leader):
                leaders[unit] = leader
        return leaders, np.where((leads > 0) == (leads[leaders] > 0), 1, -1).astype(np.int8)


class Network:
    """Steps with no rectifier between them are composed. There is at least one of the `layers`,
    even if it has no units. `starts` has the column of each one's first unit, and then the `width`.
    """

    def __init__(self, steps: Sequence[Step], names: Sequence[str] = ()) -> None:
        self.steps, self.names = steps, tuple(names)
        self.layers: list[Layer] = []
        waiting: Affine | None = None
        for before, step in zip([None, *steps], steps):
            entries = np.column_stack([step.weights, step.biases])
            affine = Affine(entries, step.place, step.weights.ndim == 1)
            if before is None:
                self.inputs = affine.inputs
                limits.COLUMNS.check(self.inputs, f"the input of {step.place}")
            elif affine.inputs != len(before.biases):
                is_turned = affine.outputs == len(before.biases)
                raise InputError(
                    f"{step.place} takes {affine.inputs} inputs, but {before.place} gives "
                    f"{len(before.biases)}" + "; W must have a row for each output" * is_turned
                )
            waiting = affine if waiting is None else waiting.then(affine)
            if (step.slopes != 1).any():
                self.layers.append(Layer(waiting, step.slopes))
                waiting = None
        if waiting is None:
            waiting = Affine(np.tile([1.0, 0.0], (self.layers[-1].width, 1)), "the output", True)
        self.output, self.is_linear = waiting.dense(), not self.layers
        if self.is_linear:
            self.layers = [Layer(Affine(np.zeros((0, self.inputs + 1)), ""), np.zeros(0))]
        self.starts = np.cumsum([0, *(layer.width for layer in self.layers)]).tolist()
        self.width: int = self.starts[-1]
        limits.UNITS.check(self.width, "the network")

    def __str__(self) -> str:
        widths = [layer.width for layer in self.layers if layer.width]
        return "-".join(map(str, [self.inputs, *widths, self.output.outputs]))

    @property
    def plain(self) -> list[tuple[Any, ...]]:
        """As a user could give it, for a pickle."""
        return [step[:3] for step in self.steps]

    def of_layer(self, rows: NDArray[Any], number: int) -> NDArray[Any]:
        """Its columns."""
        return rows[..., self.starts[number] : self.starts[number + 1]]
