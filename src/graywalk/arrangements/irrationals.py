"""What becomes of the irrational entries of a matrix: exact in one field, or else rounded."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from graywalk.arrangements.numbers import Number, Rounded, is_algebraic, is_approximate
from graywalk.errors import LimitError, warn

Rows = Sequence[Sequence[Number]]


def settled(rows: Rows, asked: float | None) -> Rows:
    """They stay exact unless a tolerance is `asked` for, or another entry needs one."""
    cells = [cell for row in rows for cell in row]
    for cell in cells:
        if isinstance(cell, Rounded) and asked == 0:
            warn(
                f"{cell.reason}, so it is rounded to a float, which tolerance=0 then takes as exact"
            )
            break
        if isinstance(cell, Rounded) and asked is None and "degree" in cell.reason:
            warn(f"{cell.reason}. It is rounded to a float")
            break
    move: Any = _rounded
    irrational: list[Any] = list(filter(is_algebraic, cells))
    if irrational and (asked == 0 or (asked is None and not any(map(is_approximate, cells)))):
        from graywalk.algebraic.number import mover_to_one_field

        try:
            move = mover_to_one_field(irrational)
        except LimitError as error:
            if asked == 0:
                raise
            warn(f"{error}. They are rounded to floats")
    plain = ([Decimal(x) if isinstance(x, Rounded) else x for x in row] for row in rows)
    return [[move(x) if is_algebraic(x) else x for x in row] for row in plain]


def _rounded(number: Any) -> Decimal:
    try:
        return Decimal(repr(float(number)))
    except OverflowError:
        raise LimitError("an algebraic entry is too large to round; give tolerance=0") from None
