"""The regions of an arrangement, as sign vectors."""

from typing import Any

from graywalk.arguments import GRAY_IF_POSSIBLE, Gray, gray_or_near, yes_or_no
from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of, keeps
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.sign_forms import SignForm
from graywalk.errors import NotSupersolvableError
from graywalk.orders.regions.choice import order_of_regions
from graywalk.public import public


@public
def regions(
    normals: Any,
    offsets: Any = None,
    gray: bool | str = GRAY_IF_POSSIBLE,
    tolerance: float | None = None,
    within: Any = None,
    bounded: bool = False,
    zero_rows: str = "refuse",
) -> GrayCode:
    """The regions into which hyperplanes cut space, or those that meet a box or a cone.

    Args:
        normals: A matrix with one normal a row, or an `Arrangement`.
        offsets: A number for each row: its hyperplane is `normal·x = offset`. By default all are 0.
        gray: True to cross one hyperplane a step, which needs a supersolvable arrangement. For any
            arrangement, False gives some order without flips, and "near" crosses few a step.
        tolerance, zero_rows: As for `Arrangement`.
        within: Keep the regions that meet an open polyhedron. That is a `box`, or where all rows of
            an `Arrangement` or of a pair `(normals, offsets)` are positive. "dominant" is where
            `normal·x > 0` for all the arrangement's own normals.
        bounded: Keep the bounded regions. With this or `within`, `gray` is False unless you give
            "near".

    Returns:
        A `GrayCode`. An object has the sign of `normal·x - offset` for each row. A flip is the
        index of the row crossed, or with "near" a sorted tuple of them.

    Raises:
        NotSupersolvableError: If `gray` is true and the arrangement is not supersolvable.
        InputError: If the input is malformed, or its rounding leaves a coincidence in doubt.

    >>> code = regions([[1, 0], [0, 1], [1, 1]])
    >>> list(code)
    [(1, 1, 1), (1, -1, 1), (1, -1, -1), (-1, -1, -1), (-1, 1, -1), (-1, 1, 1)]
    >>> list(code.flips()), code.is_cyclic
    ([1, 2, 0, 1, 2], True)
    >>> list(regions([[1, 0], [0, 1], [1, 1]], [0, 0, 1], gray="near").flips())
    [(0,), (0, 1), (2,), (0,), (1,), (0,)]
    >>> list(regions([[1, 0], [0, 1], [1, 1]], gray=False, within=([[1, -1]], [0])))
    [(1, 1, 1), (1, -1, 1), (1, -1, -1), (-1, -1, -1)]
    """
    keeps(zero_rows)
    ready = isinstance(normals, Arrangement) and offsets is None and tolerance is None
    arrangement = normals if ready else Arrangement(normals, offsets, tolerance, zero_rows)
    bounded = yes_or_no(bounded, "bounded")
    gray = gray_or_near(gray, is_part := within is not None or bounded)
    if is_part:
        return _part(arrangement, gray, within, bounded, zero_rows)
    try:
        order = order_of_regions(hyperplanes_of(arrangement), gray)
    except NotSupersolvableError as error:
        if (name := hyperplanes_of(arrangement).coxeter_type) is None:
            raise
        other = (
            f'reflection_group("{name}"), or reflection-group {name}, is a cycle through the '
            "regions of this type, with its own roots, which differ from these normals"
        )
        raise NotSupersolvableError(
            f"{error.cause}; {other}", error.witness, error.way_out
        ) from None
    arguments, form = (arrangement, None, gray), SignForm(order.width)
    return GrayCode(Family("regions", arguments, f"{order.width} rows", order, form, gray))


def _part(
    arrangement: Arrangement, gray: Gray, within: Any, bounded: bool, zero_rows: str
) -> GrayCode:
    from graywalk.arrangements.parts.polyhedra import RegionsWithin, as_polyhedron

    whole = hyperplanes_of(arrangement)
    polyhedron = None if within is None else as_polyhedron(within, whole, zero_rows)
    walls = None if polyhedron is None else hyperplanes_of(polyhedron)
    part = RegionsWithin(whole, walls, bounded, keeps(zero_rows))
    order = order_of_regions(part, gray)
    arguments: tuple[Any, ...] = arrangement, None, gray, None, polyhedron, bounded
    form = SignForm(order.width)
    arguments += (zero_rows,) * (keeps(zero_rows) and bool(part.held))
    summary = f"{order.width} rows" + ", within a polyhedron" * (within is not None)
    return GrayCode(
        Family("regions", arguments, summary + ", bounded" * bounded, order, form, gray)
    )
