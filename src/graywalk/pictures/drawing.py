"""The way in to all pictures."""

import io
from typing import TYPE_CHECKING, Any

from graywalk.errors import InputError, brief
from graywalk.gray_code import GrayCode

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
        raise _MissingExtra(
            "drawing needs Matplotlib: install graywalk with its draw extra, as in "
            "pip install '.[draw]', or pip install matplotlib"
        ) from None
    from graywalk.pictures import hasse, maps, sheets, space
    from graywalk.pictures.scene import Scene

    if view == "sheet":
        canvas = sheets.sheet(code, ax)
    elif view in ("sphere", "fan"):
        canvas = (maps.sphere if view == "sphere" else space.fan)(Scene(code, labels), ax)
    else:
        canvas = (hasse.hasse if view == "hasse" else space.solid)(Scene(code, labels), ax, inside)
    return canvas.ax.figure.figure  # type: ignore[no-any-return]


class _MissingExtra(InputError, ImportError):
    """Both a refusal with a way out, and a failed import."""


def image(figure: "Figure", form: str) -> bytes:
    """The same picture always gives the same bytes."""
    import matplotlib

    data = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}[form]
    with matplotlib.rc_context({"svg.hashsalt": "graywalk"}):
        figure.savefig(data, format=form, metadata={"Creator": None} | undated)
    return data.getvalue()
