"""A distribution as bars, or a joint one as a grid of shades."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure

from graywalk.errors import InputError, brief
from graywalk.pictures.canvas import BLUE
from graywalk.pictures.labels import printable
from graywalk.pictures.paper import USUAL_SIZE, Paper, new_figure

_WIDTH = 4.5


def plot(counts: Mapping[Any, int], names: tuple[str, ...], paper: Paper) -> Figure:
    values = _values(counts)
    if names and len(names) != values.shape[1]:
        raise InputError(
            f"give a name for each of the {values.shape[1]} statistics, not {brief(names)}"
        )
    width, size = paper.width or _WIDTH, USUAL_SIZE * paper.zoom
    if paper.ax is None:
        ax = new_figure((width, width * 0.62), layout="constrained").add_subplot()
    else:
        ax = paper.axes(None)
    heights = np.array(list(counts.values()), float)
    if values.shape[1] == 1:
        ax.bar(values[:, 0], heights, 0.8 * _spacing(values[:, 0]), color=BLUE, linewidth=0)
        _count_axis(ax.yaxis, size)
    else:
        _shades(ax, values, heights, size)
    is_truth = all(isinstance(value, bool) for value in counts)
    for axis, column, name in zip((ax.xaxis, ax.yaxis), values.T, names or ("value", "")):
        axis.set_label_text(printable(name), size=size, parse_math=False, usetex=False)
        axis.get_offset_text().set_fontsize(size)
        if is_truth:
            axis.set_ticks([0, 1], ["false", "true"])
        elif (column % 1 == 0).all():
            axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.tick_params(labelsize=size)
    ax.spines[["top", "right"]].set_visible(False)
    return ax.figure.figure


def _values(counts: Mapping[Any, int]) -> Any:
    rows = [value if isinstance(value, tuple) else (value,) for value in counts]
    if not rows:
        raise InputError("the distribution is empty, so there is nothing to plot")
    for value, row in zip(counts, rows):
        is_plain = all(
            isinstance(x, numbers.Real) and math.isfinite(x) for x in (*row, counts[value])
        )
        if not is_plain or len(row) != len(rows[0]) or len(row) not in (1, 2):
            raise InputError(
                "a plot is of the counts of finite numbers, or of pairs of them, "
                f"not {brief({value: counts[value]})}"
            )
    return np.array(rows, float)


def _spacing(values: Any) -> float:
    """No mark is so narrow that it would not print."""
    gaps = np.diff(np.unique(values))
    return max(float(gaps.min()), float(gaps.sum()) / 300) if len(gaps) else 1


def _count_axis(axis: Any, size: float) -> None:
    axis.set_major_locator(ticker.MaxNLocator(5, integer=True))
    axis.set_major_formatter(lambda x, _: f"{x:,.0f}" if x < 1e12 else f"{x:.3g}")
    axis.set_label_text("objects", size=size)


def _shades(ax: Any, values: Any, heights: Any, size: float) -> None:
    from matplotlib.collections import PolyCollection

    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * list(map(_spacing, values.T)) / 2
    cells = PolyCollection(
        list(values[:, None] + square), array=heights, cmap="viridis_r", edgecolors="white"
    )
    cells.set(clim=(0, heights.max()), linewidth=0.3)
    ax.add_collection(cells)
    ax.autoscale_view()
    scale = ax.figure.colorbar(cells, ax=ax).ax
    _count_axis(scale.yaxis, size)
    scale.tick_params(labelsize=size)
