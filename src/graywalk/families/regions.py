"""The regions of an arrangement, as sign vectors."""

from typing import Any

from graywalk.arguments import gray_or_near
from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.sign_forms import SignForm
from graywalk.errors import NotSupersolvableError
from graywalk.orders.region_orders import order_of_regions
from graywalk.public import public


@public
def regions(
    normals: Any, offsets: Any = None, gray: bool | str = True, tolerance: float | None = None
) -> GrayCode:
    """The regions of a supersolvable arrangement, each one wall from the last (Theorem 1).

    An object holds the sign of `normal·x - offset` for each row, and a flip is the index of the row
    crossed. A central arrangement gives a cycle, and an affine one a path. `normals` is an
    `Arrangement`, or anything that makes one with `offsets` and `tolerance`.

    >>> code = regions([[1, 0], [0, 1], [1, 1]])
    >>> list(code)
    [(1, 1, 1), (1, -1, 1), (1, -1, -1), (-1, -1, -1), (-1, 1, -1), (-1, 1, 1)]
    >>> list(code.flips()), code.is_cyclic
    ([1, 2, 0, 1, 2], True)

    Any other arrangement raises `NotSupersolvableError`. With `gray=False` its regions come by
    increasing mask of negative rows, without flips. With `gray="near"` a step crosses few
    hyperplanes, and its flip is the sorted tuple of their rows.

    >>> list(regions([[1, 0], [0, 1], [1, 1]], [0, 0, 1], gray="near").flips())
    [(0,), (0, 1), (2,), (0,), (1,), (0,)]
    """
    ready = isinstance(normals, Arrangement) and offsets is None and tolerance is None
    arrangement, gray = (
        normals if ready else Arrangement(normals, offsets, tolerance),
        gray_or_near(gray),
    )
    try:
        order = order_of_regions(hyperplanes_of(arrangement), gray)
    except NotSupersolvableError as error:
        if (name := hyperplanes_of(arrangement).coxeter_type) is None:
            raise
        other = f'reflection_group("{name}"), or reflection-group {name}, is a cycle through them'
        raise NotSupersolvableError(
            f"{error.cause}; {other}", error.witness, error.way_out
        ) from None
    arguments, form = (arrangement, None, gray), SignForm(order.width)
    return GrayCode(Family("regions", arguments, f"{order.width} rows", order, form, gray))
