"""The view filled: the regions of a plane in colours, on axes in the user's coordinates."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import is_color_like
from matplotlib.figure import Figure

from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import InputError, brief
from graywalk.pictures.canvas import INK, PALE_BLUE, VERMILLION
from graywalk.pictures.paper import USUAL_SIZE, Paper, new_figure
from graywalk.pictures.regions.polygons import Floats, polygons_of

_USUAL_WIDTH, _HEIGHT_SHARE = 5.0, 0.85  # inches; of the width
_FLATTEST = 0.4  # the least share of that height, which leaves room for a colour bar
_FEW_REGIONS = 100  # with more, lines and dots thin out as the regions shrink


def filled(
    code: GrayCode,
    paper: Paper,
    walk: Any,
    equal_axes: bool | None,
    color: Callable[[Any], Any] | None,
    dots: bool,
) -> Figure:
    """`walk` is a truth, or the rows of some objects."""
    paper.refuse_viewpoint("the filled view")
    is_to_scale = equal_axes is not False
    blocks = polygons_of(code, is_to_scale)
    fills = {"facecolors": PALE_BLUE} if color is None else _fills(code, color)
    centres = np.vstack(list(map(_centres, blocks)))
    way = _way(code, walk, centres)

    width, size = paper.width or _USUAL_WIDTH, USUAL_SIZE * paper.zoom
    corners = np.vstack([block.reshape(-1, 2) for block in blocks])
    across, up = np.ptp(corners, axis=0)
    height = (
        width
        * _HEIGHT_SHARE
        * (min(1, max(_FLATTEST, up / across)) if is_to_scale and across else 1)
    )
    ax = paper.axes(None) if paper.ax else None
    ax = ax or new_figure((width, height), layout="constrained").add_subplot()
    stroke = min(1, (_FEW_REGIONS / len(centres)) ** 0.5)
    polygons = [polygon for block in blocks for polygon in block]
    shown = PolyCollection(
        polygons, edgecolors=INK, linewidths=0.7 * stroke, gid="regions", **fills
    )
    ax.add_collection(shown)
    if "array" in fills:
        ax.figure.colorbar(shown, ax=ax, shrink=0.8).ax.tick_params(labelsize=size)
    if dots:
        ax.scatter(
            centres[:, 0],
            centres[:, 1],
            s=(3 * stroke) ** 2,
            color=INK,
            linewidths=0,
            zorder=3,
            gid="dots",
        )
    if len(way):
        ax.plot(
            *way.T, color=VERMILLION, linewidth=1.5 * stroke, marker="o", markevery=[0], gid="walk"
        )
    ax.set(
        xlim=(corners[:, 0].min(), corners[:, 0].max()), aspect="equal" if is_to_scale else "auto"
    )
    ax.set_ylim(corners[:, 1].min(), corners[:, 1].max())
    ax.tick_params(labelsize=size)
    figure: Figure = ax.figure.figure
    return figure


def _fills(code: GrayCode, color: Any) -> dict[str, Any]:
    if not callable(color):
        raise TypeError(f"color must be a function of a region, not {brief(color)}")
    values = list(map(color, code))
    if all(isinstance(value, Real | np.bool_) for value in values):
        return {"array": np.ma.masked_invalid(np.array(values, float))}
    for index, value in enumerate(values):
        if not is_color_like(value):
            raise InputError(
                f"color gives {brief(value)} for the region {index}; it must give numbers for "
                "all, or Matplotlib colours for all"
            )
    return {"facecolors": values}


def _centres(polygons: Floats) -> Floats:
    """The mean of each one's distinct corners."""
    is_new = (polygons != np.roll(polygons, 1, axis=1)).any(axis=2)
    is_new[:, 0] = True
    centres: Floats = (polygons * is_new[..., None]).sum(axis=1) / is_new.sum(axis=1)[:, None]
    return centres


def _way(code: GrayCode, walk: Any, centres: Floats) -> Floats:
    if not isinstance(walk, bool):
        return centres[code.indices(walk)]
    if not (walk and family_of(code).gray):
        return centres[:0]
    return np.vstack([centres, centres[: int(code.is_cyclic)]])
