"""What rounding may have done to the numbers, and the frame in which a tolerance makes sense.

Offsets have an origin and a unit of their own, and neither may decide a verdict. So they are
measured from the point nearest to all hyperplanes, in units of the distance to the farthest.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from graywalk.arrangements.approximate import DOUBT, Floats, unit_rows
from graywalk.arrangements.coincidences import near_coincidences
from graywalk.arrangements.geometry import Vector
from graywalk.arrangements.numbers import EXACT_DIGITS, Number, integer_vector, is_approximate
from graywalk.errors import InputError, warn

Rows = Sequence[Sequence[Number]]
NameRows = Callable[[Iterable[int]], str]

_FLOAT_NOISE = Fraction(1, 2**50)  # a few roundings of a float
_FLOAT32_NOISE = Fraction(1, 2**22)
_ROUNDED_PLACES = 6  # a long number with fewer places, like 1000000000.1, is large, not rounded
_LEAST_TOLERANCE = 2e-15
_BEYOND_NOISE = 64


class Frame(NamedTuple):
    """The normals of the cone in its new coordinates, and the tolerance for them."""

    normals: list[Vector]
    tolerance: float


class _Centred:
    """Row i is `offsets[i]` from the centre, times the largest entry of its normal, `scales[i]`."""

    def __init__(self, rows: Rows, offsets: Sequence[Number]) -> None:
        self.rows = [[Fraction(cell) for cell in row] for row in rows]
        self.offsets = [Fraction(offset) for offset in offsets]
        self.scales = [max(map(abs, row), default=Fraction(0)) for row in self.rows]
        self.real = [i for i, scale in enumerate(self.scales) if scale]
        self.magnitude, self.shift = self.spread, Fraction(0)
        matrix = np.array([[float(x / self.scales[i]) for x in self.rows[i]] for i in self.real])
        # The second round takes up what floats lost in the first.
        for _ in range(2):
            if spread := self.spread:
                target = [float(self.offsets[i] / self.scales[i] / spread) for i in self.real]
                step = [Fraction(x) * spread for x in np.linalg.lstsq(matrix, target, 1e-6)[0]]
                self.shift += max(map(abs, step))
                for i in self.real:
                    self.offsets[i] -= sum(a * x for a, x in zip(self.rows[i], step) if a)

    @property
    def spread(self) -> Fraction:
        return max((abs(self.offsets[i]) / self.scales[i] for i in self.real), default=Fraction(0))

    def cone(self, unit: Fraction, columns: int) -> list[Vector]:
        pairs = zip(self.rows, self.offsets)
        return [*(integer_vector([*row, -b / unit]) for row, b in pairs), {columns: 1}]


def affine_frame(
    rows: Rows, offsets: Sequence[Number], tolerance: float, asked: bool, name: NameRows
) -> Frame:
    """With `asked`, the tolerance is the user's, and says that short decimals are rounded too."""
    centred, columns = _Centred(rows, offsets), len(rows[0])
    tilts = [max(errors, default=0) for errors in _noise(rows, asked)]
    tilt = max((tilts[i] / centred.scales[i] for i in centred.real), default=Fraction(0))
    (moves,) = _noise([offsets], asked)
    noise = max((moves[i] / centred.scales[i] for i in centred.real), default=Fraction(0))
    noise = min(noise + tilt * centred.shift, centred.magnitude * Fraction(tolerance))
    # Hyperplanes through one point have no spread but noise, which must stay within the tolerance.
    unit = max(centred.spread, 4 * noise / Fraction(tolerance)) or Fraction(1)
    if asked and tilt and centred.spread < centred.magnitude * Fraction(tolerance):
        unit = centred.magnitude
    normals = centred.cone(unit, columns)
    if asked:
        return Frame(normals, tolerance)
    floor = float(noise / unit + tilt)
    whole = [i for i, row in enumerate(rows) if all(map(_is_whole, (*row, offsets[i])))]
    tolerance = _parting(normals, whole, tolerance, floor, name)
    units = unit_rows(normals, columns + 1)
    for found in near_coincidences(units, np.full(len(units), tolerance / 2)):
        if _BEYOND_NOISE * max(floor, float(_FLOAT_NOISE)) < found.residual <= tolerance:
            warn(
                f"{name(found.rows)} are taken to coincide, although they miss by more than their "
                f"digits explain: {found.residual:.1e} of the arrangement's extent. If the "
                "numbers are exact, give tolerance=0 (--tolerance 0)"
            )
            break
    return Frame(normals, tolerance)


def _parting(
    normals: Sequence[Vector], whole: list[int], tolerance: float, floor: float, name: NameRows
) -> float:
    """A tolerance at which rows without rounded numbers coincide only if they do exactly."""
    exact = [normals[row] for row in whole]
    units = unit_rows(exact, max(normals[-1]) + 1)
    for found in near_coincidences(units, np.full(len(exact), DOUBT * tolerance)):
        if found.residual < 1.25 * DOUBT * tolerance and not found.is_exact(exact):
            tolerance = found.residual / (1.25 * DOUBT)
            if tolerance < max(floor, _LEAST_TOLERANCE):
                raise InputError(
                    f"{name(whole[i] for i in found.rows)} are too close to call beside the "
                    "rounded numbers and the distance to the other rows; give exact numbers, or "
                    "tolerance=0 (--tolerance 0) to take these as they are"
                )
    return tolerance


def _is_whole(number: Number) -> bool:
    """Whether it is free of rounding. A float with sixteen digits has no room for a fraction."""
    if not isinstance(number, Decimal):
        return True
    if number == number.to_integral_value():
        return abs(number) < 10**15
    return not is_approximate(number) and abs(number) > 10**-_ROUNDED_PLACES


def _noise(rows: Rows, short_too: bool) -> list[list[Fraction]]:
    """How far each number may be from what was meant."""
    digits, places = _precision(rows)
    written = short_too or (digits > EXACT_DIGITS and places >= _ROUNDED_PLACES)

    def noise(cell: Number) -> Fraction:
        if not isinstance(cell, Decimal) or (_is_whole(cell) and not _is_rounded(cell)):
            return Fraction(0)
        floats = abs(Fraction(cell)) * _FLOAT_NOISE
        return max(floats, _last_place(cell, digits, places)) if written else floats

    return [list(map(noise, row)) for row in rows]


def _is_rounded(cell: Number) -> bool:
    """Whether it has two decimal places or more, and is no multiple of 1/16."""
    return isinstance(cell, Decimal) and all(k % Fraction(cell).denominator for k in (10, 16))


def _precision(rows: Rows) -> tuple[int, int]:
    """The most significant digits, and the most places, that any decimal has."""
    digits = places = 0
    for cell in {cell for row in rows for cell in row if isinstance(cell, Decimal) and cell}:
        figures = len("".join(map(str, cell.as_tuple().digits)).rstrip("0"))
        digits, places = max(digits, figures), max(places, figures - 1 - cell.adjusted())
    return digits, places


def _last_place(cell: Decimal, digits: int, places: int) -> Fraction:
    """Half a unit in it, whether the numbers were rounded to so many digits or places."""
    return Fraction(10) ** max(-places, cell.adjusted() + 1 - digits) / 2


def warn_of_short_decimals(rows: Rows, offsets: Sequence[Number] | None, name: NameRows) -> None:
    """Short decimals are exact by rule. Say so if they only just miss a coincidence."""
    cells = [[*row, offset] for row, offset in zip(rows, offsets or [0] * len(rows))]
    if not any(_is_rounded(cell) for cell in {cell for row in cells for cell in row}):
        return
    digits, places = _precision(cells)

    def error(cell: Number) -> Fraction:
        if not isinstance(cell, Decimal) or cell == cell.to_integral_value():
            return Fraction(0)
        single = abs(Fraction(cell)) * _FLOAT32_NOISE if digits >= 7 else Fraction(0)
        return max(single, _last_place(cell, digits, places))

    centred = _Centred(rows, offsets or [0] * len(rows))
    unit, columns = centred.spread or Fraction(1), len(rows[0])
    errors = np.zeros(len(rows) + bool(offsets))
    for i in centred.real:
        *tilts, move = (error(cell) / centred.scales[i] for cell in cells[i])
        move = min(Fraction(1), (move + sum(tilts) * centred.shift) / unit)
        errors[i] = math.hypot(*tilts, move) * 0.99
    normals = centred.cone(unit, columns)[: len(errors)]
    units: Floats = unit_rows(normals, columns + bool(offsets))
    for found in near_coincidences(units, errors):
        if not found.is_exact(normals):
            enough = 10.0 ** math.ceil(math.log10(max(4 * errors.max(), 1e-14)))
            example = f", such as tolerance={enough:g} (--tolerance {enough:g})" * (enough < 2e-3)
            warn(
                f"the decimals are taken as exact, but {name(found.rows)} come within rounding of "
                "a coincidence, so there may be too many regions. If they are rounded, give more "
                f"digits or a tolerance{example}; if they are exact, give tolerance=0"
            )
            return
