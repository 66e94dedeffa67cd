"""What rounding may have done to the numbers, and the frame in which a tolerance makes sense.

Offsets have an origin and a unit of their own, and neither may decide a verdict. So they are
measured from the point nearest to all hyperplanes, in units of the distance to the farthest.
"""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from graywalk.arrangements.inexact.coincidences import Coincidence, near_coincidences
from graywalk.arrangements.inexact.survey import spanned, survey
from graywalk.arrangements.inexact.tolerances import chosen_tolerance, typical_residual
from graywalk.arrangements.linear_algebra.approximate import Floats, Tolerance, unit_rows
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.numbers import EXACT_DIGITS, Number, integer_vector, is_approximate
from graywalk.errors import warn

Rows = Sequence[Sequence[Number]]
NameRows = Callable[[Iterable[int]], str]

_FLOAT_NOISE = Fraction(1, 2**50)  # a few roundings of a float
_FLOAT32_NOISE = Fraction(1, 2**22)
_ROUNDED_PLACES = 6  # a long number with fewer places, like 1000000000.1, is large, not rounded
_BEYOND_NOISE = 1024  # a subtraction in the user's own code may cancel three digits
_FLOAT_DIGITS = 15  # a number with this many was not rounded for print
_SHORT_COLUMN, _NOISE_COLUMN = 2**-6, 1e-10  # a column's typical entry in the unit normals
_BY_CHANCE = 0.003  # the share of measured inputs that may get a needless warning
_MANY, _MOST_COUNTED, _GAP = 16, 100, 10


class Frame(NamedTuple):
    """The normals of the cone in its new coordinates, and the tolerance for them."""

    normals: list[Vector]
    tolerance: Tolerance
    to_given: Floats | None = None
    """The matrix that takes a point back to the user's coordinates, unless they are the same."""


def _over_one_denominator(numbers: Sequence[Number]) -> tuple[list[int], int]:
    ratios = [number.as_integer_ratio() for number in numbers]
    common = math.lcm(*[below for _, below in ratios])
    return [above * (common // below) for above, below in ratios], common


class _Centred:
    """Row i is `offsets[i]` from the centre, times the largest entry of its normal, `scales[i]`.

    The centre is the point nearest to the rows in `real`: those before `near` that have a normal.
    """

    def __init__(self, rows: Rows, offsets: Sequence[Number], near: int | None = None) -> None:
        self.offsets = [Fraction(offset) for offset in offsets]
        self._rows = list(map(_over_one_denominator, rows))
        largest = [max(map(abs, row), default=0) for row, _ in self._rows]
        self.scales = [Fraction(top, below) for top, (_, below) in zip(largest, self._rows)]
        self.real = [i for i, top in enumerate(largest[:near]) if top]
        distances = [self.offsets[i] / self.scales[i] for i in self.real]
        self.spread = self.magnitude = max(map(abs, distances), default=Fraction(0))
        """How far the farthest of `real` is from the centre, and from the origin."""
        self.shift, self.centre = Fraction(0), [Fraction(0)] * len(rows[0])
        matrix = np.array([[x / largest[i] for x in self._rows[i][0]] for i in self.real])
        # The second round takes up what floats lost in the first.
        for _ in range(2):
            if spread := self.spread:
                above, below = spread.as_integer_ratio()
                target = [d.numerator * below / (d.denominator * above) for d in distances]
                step = [Fraction(x) * spread for x in np.linalg.lstsq(matrix, target, 1e-6)[0]]
                self.shift += max(map(abs, step))
                self.centre = list(map(operator.add, self.centre, step))
                whole, common = _over_one_denominator(step)
                for i, (row, own) in enumerate(self._rows):
                    self.offsets[i] -= Fraction(sum(map(operator.mul, row, whole)), own * common)
                distances = [self.offsets[i] / self.scales[i] for i in self.real]
                self.spread = max(map(abs, distances))

    @property
    def unit(self) -> Fraction:
        """With far rows, the geometric mean of the two extents, so that neither seems a point."""
        later = range(max(self.real, default=0) + 1, len(self.scales))
        far = [abs(self.offsets[i]) / self.scales[i] for i in later if self.scales[i]]
        ratio = max([self.spread, *far]) / self.spread if self.spread else 1
        return self.spread * math.isqrt(int(ratio))

    def cone(self, unit: Fraction, columns: int) -> list[Vector]:
        pairs = zip(self._rows, self.offsets)
        rows: Rows = [[*row, -b * below / unit] for (row, below), b in pairs]
        return [*map(integer_vector, rows), {columns: 1}]

    def from_cone(self, unit: Fraction) -> Floats:
        """The inverse of that change of coordinates, up to a factor that keeps it within floats."""
        largest = max([Fraction(1), unit, *(abs(x) for x in self.centre)])
        matrix: Floats = np.eye(len(self.centre) + 1) * float(unit / largest)
        matrix[:, -1] = [float(x / largest) for x in (*self.centre, Fraction(1))]
        return matrix


def central_frame(rows: Rows, name: NameRows) -> Frame | None:
    """For inexact rows without a tolerance from the user. None if they are best taken as exact."""
    values, scales = [[Fraction(cell) for cell in row] for row in rows], [1] * len(rows[0])
    if _precision(rows)[0] >= _FLOAT_DIGITS:
        scales, noise = _column_scales(rows), _FLOAT_NOISE
        values = [list(map(operator.mul, row, scales)) for row in values]
    else:
        pairs = zip(values, _noise(rows, short_too=False))
        noise = max(error / max(max(row), -min(row)) for row, error in pairs)
    normals = list(map(integer_vector, values))
    exact = [i for i, row in enumerate(rows) if all(map(_is_whole, row))]
    tolerance = chosen_tolerance(normals, exact, float(noise), name)
    return (
        None if tolerance is None else Frame(normals, tolerance, np.diag(np.array(scales, float)))
    )


def _column_scales(rows: Rows) -> list[int]:
    """Powers of two that stretch the columns in a far smaller unit than the rest, such as rates
    beside incomes. Unit normals would all lie close to one plane. A column of noise stays small.
    """
    units = unit_rows(list(map(integer_vector, rows)), len(rows[0]))
    return [
        2 ** round(-math.log2(size)) if _NOISE_COLUMN < size < _SHORT_COLUMN else 1
        for size in np.abs(units).mean(axis=0) * len(rows) / np.maximum(1, (units != 0).sum(axis=0))
    ]


def affine_frame(
    rows: Rows,
    offsets: Sequence[Number],
    tolerance: float,
    asked: bool,
    name: NameRows,
    near: int | None = None,
) -> Frame | None:
    """With `asked`, the tolerance is the user's, and says that short decimals are rounded too.

    The rows from `near` on are the walls of a polyhedron, some of which are far outside the others.
    """
    centred, columns = _Centred(rows, offsets, near), len(rows[0])
    tilts = _noise(rows, asked)
    tilt = max((tilts[i] / centred.scales[i] for i in centred.real), default=Fraction(0))
    moves = _noise([[offset] for offset in offsets], asked)
    noise = max((moves[i] / centred.scales[i] for i in centred.real), default=Fraction(0))
    noise = min(noise + tilt * centred.shift, centred.magnitude * Fraction(tolerance))
    # Hyperplanes through one point have no spread but noise, which must stay within the tolerance.
    unit = max(centred.unit, 4 * noise / Fraction(tolerance)) or Fraction(1)
    if asked and tilt and centred.spread < centred.magnitude * Fraction(tolerance):
        unit = centred.magnitude
    normals = centred.cone(unit, columns)
    if asked:
        return Frame(normals, Tolerance.of(tolerance), centred.from_cone(unit))
    floor = float(noise / unit + tilt)
    exact = [i for i, row in enumerate(rows) if all(map(_is_whole, (*row, offsets[i])))]
    chosen = chosen_tolerance(normals, [*exact, len(rows)], floor, name)
    if chosen is None:
        return None
    explained = _BEYOND_NOISE * max(floor, float(_FLOAT_NOISE))
    if explained < chosen.zero:
        _warn_of_wide_coincidences(unit_rows(normals, columns + 1), explained, chosen.zero, name)
    return Frame(normals, chosen, centred.from_cone(unit))


def _warn_of_wide_coincidences(
    units: Floats, explained: float, zero: float, name: NameRows
) -> None:
    for found in survey(units, zero, explained).found:
        if found.residual > explained:
            warn(
                f"{name(found.rows)} are taken to coincide, although they miss by more than their "
                f"digits explain: {found.residual:.1e} of the arrangement's extent. If the "
                "numbers are exact, give tolerance=0 (--tolerance 0)"
            )
            return


def _is_whole(number: Number) -> bool:
    """Whether it is free of rounding. A float with sixteen digits has no room for a fraction."""
    if not isinstance(number, Decimal):
        return True
    if number == number.to_integral_value():
        return abs(number) < 10**15
    return not is_approximate(number) and abs(number) > 10**-_ROUNDED_PLACES


def _noise(rows: Rows, short_too: bool) -> list[Fraction]:
    """How far any number of each row may be from what was meant: the largest rounded one is."""
    digits, places = _precision(rows)
    written = short_too or (digits > EXACT_DIGITS and places >= _ROUNDED_PLACES)

    def noise(row: Sequence[Number]) -> Fraction:
        decimals = [cell for cell in row if isinstance(cell, Decimal)]
        for cell in sorted(decimals, key=Decimal.copy_abs, reverse=True):
            if not _is_whole(cell) or _is_rounded(cell):
                floats = Fraction(cell.copy_abs()) * _FLOAT_NOISE
                return max(floats, _last_place(cell, digits, places)) if written else floats
        return Fraction(0)

    return list(map(noise, rows))


def _is_rounded(cell: Number) -> bool:
    """Whether it has two decimal places or more, and is no multiple of 1/16."""
    return isinstance(cell, Decimal) and all(k % cell.as_integer_ratio()[1] for k in (10, 16))


def _precision(rows: Rows) -> tuple[int, int]:
    """The most significant digits, and the most places, that any decimal has."""
    digits = places = 0
    for cell in {cell for row in rows for cell in row if isinstance(cell, Decimal) and cell}:
        figures = len("".join(map(str, cell.as_tuple().digits)).rstrip("0"))
        digits, places = max(digits, figures), max(places, figures - 1 - cell.adjusted())
    return digits, places


def _last_place(cell: Decimal, digits: int, places: int) -> Fraction:
    """Half a unit in it, whether the numbers were rounded to so many digits or places."""
    return _half_of_a_power_of_ten(max(-places, cell.adjusted() + 1 - digits))


@cache
def _half_of_a_power_of_ten(exponent: int) -> Fraction:
    return Fraction(10) ** exponent / 2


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
    if (found := _suspicious(normals, units, errors)) is not None:
        enough = 10.0 ** math.ceil(math.log10(max(4 * errors.max(), 1e-14)))
        example = f", such as tolerance={enough:g} (--tolerance {enough:g})" * (enough < 2e-3)
        warn(
            f"the decimals are taken as exact, but {name(found.rows)} come within rounding of "
            "a coincidence, so there may be too many regions. If they are rounded, give more "
            f"digits or a tolerance{example}; if they are exact, give tolerance=0"
        )


def _suspicious(normals: Sequence[Vector], units: Floats, errors: Floats) -> Coincidence | None:
    """A near coincidence that chance does not explain, as it does among many measured rows.

    Either one is unlikely by itself, or there are many and a gap above them. By chance, several
    times as many would lie within `_GAP` times the errors.
    """

    def inexact(within: Floats, most: int) -> list[Coincidence]:
        return list(
            islice((x for x in near_coincidences(units, within) if not x.is_exact(normals)), most)
        )

    if not (found := inexact(errors, _MOST_COUNTED)):
        return None
    flat = spanned(units, 1e-12)
    typical_error = float(np.median(errors[errors > 0]))
    if min(math.comb(*flat.shape), 10**30) * typical_error < _BY_CHANCE * typical_residual(flat):
        return found[0]
    is_many = len(found) >= _MANY
    beyond = [x for x in inexact(_GAP * errors, _MOST_COUNTED * is_many) if not _within(x, errors)]
    return found[0] if is_many and 4 * len(beyond) <= len(found) else None


def _within(found: Coincidence, errors: Floats) -> bool:
    return bool(found.residual <= errors[found.rows].sum())
