"""Where a picture goes, and how large it and its text may be. Lengths are in inches."""

import io
import math
import numbers
from functools import partial
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from graywalk.errors import InputError, brief

LEAST_SIZE, USUAL_SIZE = 6, 8
"""Of text, in points."""

PAGE = 6.5, 8.5
"""The printed part of a journal's page."""

_DPI = 150


class Paper:
    """`zoom` is the size of text as a share of the usual one, for which all views are laid out."""

    def __init__(self, ax: Any, width: Any, font_size: Any, viewpoint: Any = None) -> None:
        if ax is not None and getattr(ax, "name", None) != "rectilinear":
            raise InputError("ax must be plain 2-D Matplotlib axes, even for a view of space")
        if ax is not None and width is not None:
            raise InputError("give ax or width, not both: axes have a width of their own")
        self.ax = ax
        self.width = None if width is None else _number(width, "the width in inches", 0.5, 100)
        self.has_font_size = font_size is not None
        size = USUAL_SIZE if font_size is None else font_size
        self.zoom = _number(size, "the font size in points", LEAST_SIZE, 72) / USUAL_SIZE
        self.least_zoom = self.zoom if self.has_font_size else LEAST_SIZE / USUAL_SIZE
        self.viewpoint = None if viewpoint is None else _angles(viewpoint)
        self.is_fixed = ax is not None or width is not None
        self.room = PAGE if self.width is None else (self.width, self.width * PAGE[1] / PAGE[0])
        if ax is not None:
            inches = ax.figure.bbox.size / ax.figure.dpi
            self.room = tuple(ax.get_position(original=True).size * inches)

    def refuse_viewpoint(self, what: str) -> None:
        if self.viewpoint is not None:
            raise InputError(f"{what} is flat, so it has no viewpoint; leave that out")

    def axes(self, size: Any) -> Any:
        """The user's, or else all of a new figure of this size."""
        if self.ax is None:
            return new_figure(size).add_axes((0, 0, 1, 1))
        figure = self.ax.figure.figure
        if "savefig" not in vars(figure) and not isinstance(figure, _Figure):
            figure.savefig = partial(_save, type(figure).savefig, figure)
        return self.ax


def _number(value: Any, what: str, least: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{what} must be a number, not {brief(value)}")
    if not least <= float(value) <= most:
        raise InputError(f"{what} must be from {least} to {most}, not {brief(value)}")
    return float(value)


def _angles(viewpoint: Any) -> tuple[float, float]:
    try:
        elevation, azimuth = viewpoint
    except (TypeError, ValueError):
        raise InputError(
            f"a viewpoint is (elevation, azimuth) in degrees, not {brief(viewpoint)}"
        ) from None
    return (
        math.radians(_number(elevation, "the viewpoint's elevation", -360, 360)),
        math.radians(_number(azimuth, "the viewpoint's azimuth", -360, 360)),
    )


def _save(savefig: Any, figure: Figure, fname: Any, *arguments: Any, **options: Any) -> None:
    """Publishers reject Type 3 fonts, which are Matplotlib's default.

    `PdfPages` embeds its fonts later, under the user's settings, so those must hold for it now too.
    """
    fonts: Any = {} if hasattr(fname, "get_pagecount") else {"pdf.fonttype": 42, "ps.fonttype": 42}
    with matplotlib.rc_context(fonts):
        savefig(figure, fname, *arguments, **options)


class _Figure(Figure):
    def savefig(self, fname: Any, *arguments: Any, **options: Any) -> None:
        _save(Figure.savefig, self, fname, *arguments, **options)

    def _repr_png_(self) -> bytes:
        """It shows itself in a notebook, although pyplot does not know of it."""
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def new_figure(size: Any, **options: Any) -> Figure:
    return _Figure(figsize=tuple(size), dpi=_DPI, **options)
