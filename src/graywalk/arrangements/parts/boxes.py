"""A box, as a polyhedron."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from graywalk import limits
from graywalk.arguments import as_numbers, plain_minus, yes_or_no
from graywalk.arrangements.arrangement import Arrangement, arrangement_of
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import Number, as_number, exactly, negated
from graywalk.errors import InputError, brief, warn
from graywalk.foreign.numbers import scalar
from graywalk.foreign.tables import index_of
from graywalk.public import public


@public
def box(lower: Any, upper: Any, closed: bool = False) -> Arrangement:
    """An open box `lower < x < upper`, to give to `regions` as `within`.

    Args:
        lower: A number for each coordinate, or one for all. It may be infinite.
        upper: The same.
        closed: Whether equal bounds hold their coordinate fixed. Otherwise they leave the box
            empty, with a warning, as a lower bound above the upper one always does.

    Returns:
        An `Arrangement` whose rows are all positive just in the box. An infinite bound has no row,
        and nor has a coordinate that is held fixed.

    Raises:
        InputError: If the bounds have different lengths, or one is no number.

    >>> strip = box([0, -1], [float("inf"), 1])
    >>> strip.normals, strip.offsets
    (((1, 0), (0, 1), (0, -1)), (0, -1, -1))
    """
    lows, highs = _bounds(lower, "lower"), _bounds(upper, "upper")
    if isinstance(lows, list) and isinstance(highs, list) and len(lows) != len(highs):
        raise InputError(f"the box has {len(lows)} lower bounds, but {len(highs)} upper ones")
    columns = next((len(side) for side in (lows, highs) if isinstance(side, list)), 1)
    lows, highs = (side if isinstance(side, list) else [side] * columns for side in (lows, highs))
    names, others = (_names(side) for side in (lower, upper))
    if names and others and names != others:
        if sorted(names) != sorted(others):
            raise InputError(
                f"the lower bounds are for {brief(names)}, but the upper for {brief(others)}"
            )
        highs = [highs[others.index(name)] for name in names]
    return box_of(lows, highs, yes_or_no(closed, "closed"), names or others)


def box_of(lows: list[Any], highs: list[Any], closed: bool, names: tuple[str, ...]) -> Arrangement:
    """Of checked bounds. `names` are those of the coordinates, if they have any."""
    rows, offsets, places, held, faults = [], [], [], {}, []
    for column, (low, high) in enumerate(zip(lows, highs)):
        name = f"coordinate {brief(names[column]) if names else column}"
        if closed and exactly(low) == exactly(high) and not isinstance(low, float):
            held[column] = low
            continue
        if not _is_below(low, high):
            faults.append(_why_empty(name, low, high))
        for bound, sign, side in ((low, 1, "lower"), (high, -1, "upper")):
            if bound == -sign * math.inf:
                continue
            is_past_all = bound == sign * math.inf  # then the row is 0 > 1
            rows.append([sign * (k == column and not is_past_all) for k in range(len(lows))])
            offsets.append(1 if is_past_all else bound if sign > 0 else negated(bound))
            places.append(f"the {side} bound of {name}")
    for fault in faults[:1]:
        warn(f"the box is empty: {fault}")
    hyperplanes = MatrixHyperplanes(Matrix(rows, places, len(lows), names), offsets, None, False)
    hyperplanes.held, hyperplanes.is_box = held, True
    return arrangement_of(hyperplanes)


def _is_below(low: Any, high: Any) -> bool:
    if isinstance(low, float) or isinstance(high, float):  # one is infinite
        return bool(low != math.inf and high != -math.inf)
    return bool(exactly(low) < exactly(high))


def _why_empty(name: str, low: Any, high: Any) -> str:
    if isinstance(low, float) or exactly(low) != exactly(high):
        return f"{name} has the lower bound {low} and the upper bound {high}"
    return f"{name} has {low} as both bounds; closed=True (--closed) holds it fixed there"


def _names(bounds: Any) -> tuple[str, ...]:
    """Those of a series whose labels are text."""
    labels = index_of(bounds) or ()
    return tuple(labels) if all(isinstance(label, str) for label in labels) else ()


def _bounds(given: Any, name: str) -> Any:
    """A list of numbers, or one."""
    given = scalar(given, f"the {name} bound")
    if isinstance(given, str) or not (isinstance(given, Iterable) or hasattr(given, "__len__")):
        return as_bound(given, f"the {name} bound")
    values = as_numbers(given, name, "a number or a sequence of numbers", limits.COLUMNS)
    return [as_bound(value, f"{name} bound {k}") for k, value in enumerate(values)]


def as_bound(value: Any, place: str) -> Number | float:
    value = scalar(value, place)
    word = "" if isinstance(value, int | Fraction) else plain_minus(str(value)).strip().lower()
    if word.lstrip("+-") in ("inf", "infinity", "oo", "\N{INFINITY}"):
        return -math.inf if word.startswith("-") else math.inf
    return as_number(value, place)
