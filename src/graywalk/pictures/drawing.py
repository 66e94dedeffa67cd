"""The way in to all pictures."""

import io
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from graywalk.code.gray_code import GrayCode
from graywalk.errors import OTHER_VIEW, GraywalkError, InputError, MissingExtraError, brief

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VIEWS = ("sheet", "sphere", "fan", "hasse", "polytope")


def draw(
    code: GrayCode, view: str = "sheet", ax: Any = None, labels: bool = True, inside: bool = False
) -> "Figure":
    """A Matplotlib figure of `code`, or the figure of `ax` after drawing there.

    The views are `sheet` (the objects in order), `sphere` (a rank-3 arrangement in stereographic
    projection), `fan` (its walls in space, or lines in the plane), `hasse` and `polytope`. In all
    but the first, a slice shows its part of the walk, and `labels=False` leaves out the names.
    `inside` adds the permutahedron inside a quotientope, or shows a quotient's Hasse diagram inside
    its lattice. Save the result with its `savefig`.

    >>> import graywalk as gw
    >>> type(draw(gw.triangulations(3)).savefig).__name__
    'method'
    """
    if not isinstance(code, GrayCode):
        raise TypeError(f"a picture is of a GrayCode, such as permutations(4), not {brief(code)}")
    if view not in VIEWS:
        raise InputError(f"there is no view {brief(view)}; choose one of {', '.join(VIEWS)}")
    if inside and view not in ("hasse", "polytope"):
        raise InputError("inside=True (--inside) is for the hasse and polytope views")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingExtraError(
            "drawing needs Matplotlib: install graywalk with its draw extra, as in "
            "pip install '.[draw]', or pip install matplotlib"
        ) from None
    try:
        return _drawn(code, view, ax, labels, inside)
    except InputError as error:
        if not str(error).endswith(OTHER_VIEW):
            raise
        cause = str(error).removesuffix(OTHER_VIEW)
    for other in ("fan", "hasse", "polytope", "sheet"):
        with suppress(GraywalkError):
            _drawn(code, other, None, False, False)
            message = f"{cause}; draw the {other} view{', without inside' * inside}"
            break
    else:
        message = f"{cause}; list it as text"
    raise InputError(message)


def _drawn(code: GrayCode, view: str, ax: Any, labels: bool, inside: bool) -> "Figure":
    from graywalk.pictures import hasse, maps, sheets, space
    from graywalk.pictures.scene import Scene

    if view == "sheet":
        canvas = sheets.sheet(code, ax)
    elif view in ("sphere", "fan"):
        canvas = (maps.sphere if view == "sphere" else space.fan)(Scene(code, labels), ax)
    else:
        canvas = (hasse.hasse if view == "hasse" else space.solid)(Scene(code, labels), ax, inside)
    return canvas.ax.figure.figure  # type: ignore[no-any-return]


def image(figure: "Figure", form: str) -> bytes:
    """The same picture always gives the same bytes."""
    import matplotlib

    data = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}[form]
    with matplotlib.rc_context({"svg.hashsalt": "graywalk"}):
        figure.savefig(data, format=form, metadata={"Creator": None} | undated)
    return data.getvalue()
