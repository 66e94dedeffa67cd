"""The way in to all pictures."""

import io
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list, yes_or_no
from graywalk.code.flip_graphs import row_in
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import OTHER_VIEW, GraywalkError, InputError, MissingExtraError, brief
from graywalk.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from graywalk.pictures.canvas import Canvas
    from graywalk.pictures.paper import Paper

VIEWS = ("sheet", "sphere", "fan", "hasse", "polytope", "filled")
IMAGES = ("svg", "png", "pdf")


@public
def draw(
    code: GrayCode,
    view: str = "sheet",
    ax: Any = None,
    labels: Any = True,
    inside: bool = False,
    width: float | None = None,
    font_size: float | None = None,
    viewpoint: tuple[float, float] | None = None,
    walk: Any = True,
    base: Any = None,
    equal_axes: bool | None = None,
    color: Any = None,
    dots: bool = False,
) -> "Figure":
    """A picture of a code, ready for a paper.

    Args:
        code: Any `GrayCode` of up to 400 objects. In all views but the sheet, a slice shows its
            part of the walk through the whole, and so does a Hamiltonian cycle or path. A result of
            `hasse` is drawn in the view of that name.
        view: "sheet" for the objects in order, "sphere" for an arrangement of rank 3 in
            stereographic projection, "fan" for lines in the plane or walls in space, "hasse",
            "polytope", or "filled" for up to a million regions of a plane, without labels.
        ax: Matplotlib axes to draw on. By default, a new figure.
        labels: False for no names, or a mapping or function from an object to your own name for it.
        inside: For a quotient, also show the permutahedron or the whole lattice.
        width: In inches.
        font_size: In points. No text is under 6: a label that cannot fit is left out, with a note.
        viewpoint: An elevation and an azimuth, in degrees.
        walk: False to hide the order of the listing, or a list of objects to show in its place. A
            sheet then has just those.
        base: For the hasse view, the region from which any regions are ordered.
        equal_axes: For a plane, True keeps both coordinates to one scale, and False fills the
            frame. By default it is to scale, unless a fan's labels need the room.
        color: For the filled view, a function from a region to a number or a Matplotlib colour.
        dots: For the filled view, whether to mark each region with a dot.

    Returns:
        The Matplotlib figure. Its `savefig` embeds TrueType fonts.

    Raises:
        InputError: If the view does not suit the code. The message names one that does.
        LimitError: If there are too many objects.
        MissingExtraError: If Matplotlib is not installed.

    >>> import graywalk as gw
    >>> type(draw(gw.triangulations(3)).savefig).__name__
    'method'
    """
    if hasattr(code, "drawn_from"):
        (code, base), view = code.drawn_from, "hasse" if view == "sheet" else view
    if not isinstance(code, GrayCode):
        hint = "; draw_distribution plots counts" * isinstance(code, Mapping)
        raise TypeError(
            f"a picture is of a GrayCode, such as permutations(4), not {brief(code)}{hint}"
        )
    if view not in VIEWS:
        raise InputError(f"there is no view {brief(view)}; choose one of {', '.join(VIEWS)}")
    if view == "fan" and family_of(code).cells and not family_of(code).unfiltered.regions:
        view = "filled"  # lines that bend have no one label
    if inside and view not in ("hasse", "polytope"):
        raise InputError("inside=True (--inside) is for the hasse and polytope views")
    if base is not None and view != "hasse":
        raise InputError("base= (--base) is for the hasse view")
    if (color is not None or yes_or_no(dots, "dots")) and view != "filled":
        raise InputError('color= and dots= are for the view "filled"')
    if equal_axes is not None and view not in ("fan", "filled"):
        raise InputError("equal_axes= (--equal-axes, --fill-frame) is for the fan and filled views")
    equal_axes = None if equal_axes is None else yes_or_no(equal_axes, "equal_axes")
    paper, walk = _paper(ax, width, font_size, viewpoint), _as_walk(code, walk)
    try:
        if view == "filled":
            from graywalk.pictures.regions.filled import filled

            return filled(code, paper, walk, equal_axes, color, dots)
        return _drawn(code, view, paper, labels, inside, walk, base, equal_axes).finish()
    except InputError as error:
        if error.way_out != OTHER_VIEW:
            raise
        cause = error.cause
    without = " or ".join(["inside"] * inside + ["a viewpoint"] * (viewpoint is not None))
    if (
        (cells := family_of(code).cells)
        and not family_of(code).unfiltered.regions
        and len(cells.free_coordinates) == 2
    ):
        raise InputError(f"{cause}; draw the filled view")
    for other in ("fan", "hasse", "polytope", "sheet"):
        with suppress(GraywalkError):
            _drawn(code, other, _paper(None, None, None), False, False, True, None)
            message = f"{cause}; draw the {other} view{f', without {without}' * bool(without)}"
            break
    else:
        message = f"{cause}; list it as text"
    raise InputError(message)


@public
def draw_distribution(
    counts: Mapping[Any, int],
    name: str | tuple[str, ...] = (),
    ax: Any = None,
    width: float | None = None,
    font_size: float | None = None,
) -> "Figure":
    """A plot of a result of `distribution`: bars, or a grid of shades if its values are pairs.

    Args:
        counts: A mapping from each value to its count.
        name: The label of the statistic's axis, or a pair of labels.
        ax, width, font_size: As for `draw`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: If the values cannot be plotted.
        MissingExtraError: If Matplotlib is not installed.

    >>> import graywalk as gw
    >>> figure = draw_distribution(gw.distribution(gw.permutations(4), "descents"), "descents")
    >>> [int(bar.get_height()) for bar in figure.axes[0].patches]
    [1, 11, 11, 1]
    """
    if not isinstance(counts, Mapping):
        raise TypeError(f"give a result of distribution(), not {brief(counts)}")
    paper = _paper(ax, width, font_size)
    from graywalk.pictures.plots import plot

    return plot(counts, (name,) if isinstance(name, str) else tuple(name), paper)


def _paper(*options: Any) -> "Paper":
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingExtraError(
            "drawing needs Matplotlib: install graywalk with its draw extra, as in "
            "pip install '.[draw]', or pip install matplotlib"
        ) from None
    from graywalk.pictures.paper import Paper

    return Paper(*options)


def _as_walk(code: GrayCode, walk: Any) -> Any:
    """A truth, or the rows of some objects."""
    if not isinstance(walk, Iterable) or getattr(walk, "ndim", 1) == 0:
        return bool(walk)
    objects = as_list(walk, "walk", "True, False or a list of objects", limits.DRAWN_OBJECTS)
    if not all(isinstance(x, Iterable) for x in objects):
        raise TypeError(f"walk must be a list of objects, not {brief(objects)}")
    whole = GrayCode(family_of(code))
    return np.array([row_in(whole, x) for x in objects]) if objects else False


def _drawn(
    code: GrayCode,
    view: str,
    paper: "Paper",
    labels: Any,
    inside: bool,
    walk: Any,
    base: Any,
    equal_axes: bool | None = None,
) -> "Canvas":
    from graywalk.pictures import hasse, sheets, space
    from graywalk.pictures.regions import maps
    from graywalk.pictures.scene import Scene

    if view == "sheet":
        return sheets.sheet(code, paper, labels, walk)
    scene = Scene(code, labels, paper, walk, by_words=view == "hasse")
    if view in ("sphere", "fan"):
        return maps.sphere(scene) if view == "sphere" else maps.fan(scene, equal_axes)
    return hasse.hasse(scene, inside, base) if view == "hasse" else space.solid(scene, inside)


def image(figure: "Figure", form: str) -> bytes:
    """The same picture always gives the same bytes."""
    import matplotlib

    data = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}[form]
    with matplotlib.rc_context({"svg.hashsalt": "graywalk"}):
        figure.savefig(data, format=form, metadata={"Creator": None} | undated)
    return data.getvalue()
