"""An exact point inside a region of a central arrangement."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import unit_rows
from graywalk.arrangements.linear_algebra.exact import are_integers, quotient
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.recognition.chain import Chain

Point = dict[int, Fraction]

_EXACT_COLUMNS = 6
_CENTRING_ROUNDS = 3


def point_on_chain(inward: Sequence[Vector], chain: Chain) -> Point | None:
    """Climb the chain, if its directions are known."""
    directions = [vector for vector in chain.directions() if vector]
    if len(directions) < len(chain.blocks) or not are_integers(inward):
        return None
    point: Point = {}
    for block, direction in zip(chain.blocks, directions):
        _slide(point, direction, [inward[row] for row in block])
    return point


def point_inside(inward: Sequence[Vector], walls: Sequence[int]) -> Point:
    """By a linear program. `walls` bound the region, although rounding may let another cut it."""
    bounding, inward = [inward[row] for row in walls], list(filter(None, inward))
    for find in (_rounded_point, _deep_point):
        if is_inside(inward, point := find(bounding)):
            return point
    return _deep_point(inward)


def _rational(point: dict[int, Any], inward: Sequence[Vector]) -> Point:
    """An inner point over a number field, moved to a grid that is fine enough to keep it inside."""
    if all(isinstance(x, int | Fraction) for x in point.values()):
        return {column: Fraction(x) for column, x in point.items()}
    grid = 2
    while not is_inside(
        inward, near := {k: Fraction(math.floor(x * grid), grid) for k, x in point.items()}
    ):
        grid *= grid
    return near


def _rounded_point(inward: Sequence[Vector]) -> Point:
    """A guess from floats, in ranks where exact pivots are slow."""
    columns = sorted({column for normal in inward for column in normal})
    if len(columns) <= _EXACT_COLUMNS:
        return {}
    from scipy.optimize import linprog

    units = unit_rows(inward, columns[-1] + 1)[:, columns]
    bounds = np.column_stack([-units, np.ones(len(units))])
    found = linprog(-np.eye(len(columns) + 1)[-1], bounds, np.zeros(len(units)), bounds=(-1, 1))
    if not found.success or found.x[-1] <= 0:
        return {}
    scale = 2 ** math.ceil(math.log2(len(columns) / found.x[-1]))
    return {column: Fraction(round(x * scale)) for column, x in zip(columns, found.x)}


def _slide(point: Point, direction: Vector, inward: Sequence[Vector]) -> None:
    """Move along a fibre, which changes no lower sign, to the inner side of a block."""
    lows: list[Fraction] = []
    highs: list[Fraction] = []
    for normal in inward:
        height = _dot(normal, direction)
        (lows if height > 0 else highs).append(quotient(-_dot(normal, point), height))
    if lows and highs:
        distance = quotient(max(lows) + min(highs), 2)
    else:
        distance = max(lows) + 1 if lows else min(highs) - 1
    for column, value in direction.items():
        point[column] = point.get(column, 0) + distance * value


def _dot(normal: Vector, vector: Mapping[int, int | Fraction]) -> Fraction:
    return Fraction(0) + sum(value * vector.get(column, 0) for column, value in normal.items())


def _deep_point(inward: Sequence[Vector]) -> Point:
    """A point whose distance from every wall is large for its size, so it survives rounding."""
    walls = [(normal, max(map(abs, normal.values()))) for normal in inward]
    columns = sorted({column for normal in inward for column in normal})
    size = 256
    while True:
        box = [({column: side}, -size) for column in columns for side in (1, -1)]
        if (point := feasible_point(walls + box)) is not None:
            return _rational(point, inward)
        size *= size


def feasible_point(bounds: Sequence[tuple[Vector, int]]) -> Point | None:
    """A point with normal·x >= least for all pairs, if there is one."""
    if not are_integers([normal for normal, _ in bounds]):
        return _by_pivots(bounds, lambda value: quotient(value, 1))
    from flint import fmpq  # its arithmetic is many times as fast as that of `Fraction`

    point = _by_pivots(bounds, fmpq)
    return point and {column: Fraction(int(x.p), int(x.q)) for column, x in point.items()}


def _by_pivots(
    bounds: Sequence[tuple[Vector, int]], in_field: Callable[[Any], Any]
) -> dict[int, Any] | None:
    """Pivot by the least-index rule, in the numbers that `in_field` makes.

    `basic` gives some variables in terms of the others, which are 0. Row r's slack is the variable
    r, the coordinate j is ~j, and the key `one` holds the constant term.
    """
    one = len(bounds)
    basic = {
        row: {one: in_field(-least)} | {~column: in_field(v) for column, v in normal.items()}
        for row, (normal, least) in enumerate(bounds)
    }
    while broken := [row for row, terms in basic.items() if row >= 0 > terms.get(one, 0)]:
        leaving = min(broken)
        terms = basic.pop(leaving)
        helpful = [key for key, value in terms.items() if key < 0 or (key < one and value > 0)]
        if not helpful:
            return None
        entering = min(helpful)
        pivot = terms.pop(entering)
        solved = {key: quotient(-value, pivot) for key, value in terms.items()}
        solved[leaving] = quotient(1, pivot)
        for other in basic.values():
            if factor := other.pop(entering, 0):
                for key, value in solved.items():
                    other[key] = other.get(key, 0) + factor * value
                    if not other[key]:
                        del other[key]
        basic[entering] = solved
    return {~key: terms.get(one, in_field(0)) for key, terms in basic.items() if key < 0}


def is_inside(inward: Sequence[Vector], point: Mapping[int, Fraction | float]) -> bool:
    """Exactly. A zero normal does not count."""
    exact = {column: Fraction(x) for column, x in point.items()}
    scale = math.lcm(*(x.denominator for x in exact.values()))
    whole = {column: int(x * scale) for column, x in exact.items()}
    return all(sum(v * whole.get(k, 0) for k, v in row.items()) > 0 for row in inward if row)


def float_point_near(
    inward: Sequence[Vector], inner: Sequence[Fraction], affine: bool
) -> list[float] | None:
    """Move an inner point to the middle of the region along each axis in turn, and round it.

    The last round rounds each coordinate as it goes, so that later ones can make up for it.
    """
    point = dict(enumerate([*inner, *[Fraction(1)] * affine]))
    try:
        for rounds_left in reversed(range(_CENTRING_ROUNDS)):
            for column in range(len(inner)):
                if crossed := [normal for normal in inward if column in normal]:
                    _slide(point, {column: 1}, crossed)
                if not rounds_left:
                    point[column] = Fraction(float(point[column]))
        return [float(point[k]) for k in range(len(inner))] if is_inside(inward, point) else None
    except OverflowError:
        return None
