"""A drawing surface measured in inches, and the colours of all pictures.

The colours are from Okabe and Ito's palette for colour-blind readers. Whatever a colour says is
also said by a width, a dash or a fill, so that it survives greyscale.
"""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon

from graywalk.errors import InputError
from graywalk.pictures.labels import BAR, MINUS

INK, FAINT, GREY = "#1a1a1a", "#c4c4c4", "#777777"
BLUE, ORANGE, GREEN, VERMILLION, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9"
PALE_BLUE, PALE_ORANGE = "#e3f0f8", "#f6c996"


class _Figure(Figure):
    """Shows itself in a notebook, although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


class Canvas:
    """On a user's axes, everything shrinks or grows to fit, type and line widths included."""

    def __init__(self, low: Sequence[float], high: Sequence[float], ax: Any) -> None:
        size = np.subtract(high, low)
        if ax is None:
            ax = _Figure(figsize=tuple(size), dpi=110).add_axes((0, 0, 1, 1))
        elif getattr(ax, "name", None) != "rectilinear":
            raise InputError("ax must be plain 2-D Matplotlib axes, even for a view of space")
        self.ax = ax
        self.scale = float(
            min(ax.get_position(original=True).size * ax.figure.bbox.size / ax.figure.dpi / size)
        )
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        ax.set_axis_off()

    def line(
        self, points: Any, colour: str = INK, width: float = 1, layer: float = 2, **style: Any
    ) -> None:
        xs, ys = np.asarray(points, float).T
        style |= {"linewidth": width * self.scale, "zorder": layer, "solid_capstyle": "round"}
        self.ax.add_line(Line2D(xs, ys, color=colour, **style))

    def polygon(
        self,
        points: Any,
        fill: str,
        edge: str = "none",
        width: float = 1,
        layer: float = 1,
        **style: Any,
    ) -> None:
        style |= {"linewidth": width * self.scale, "zorder": layer}
        self.ax.add_artist(Polygon(points, facecolor=fill, edgecolor=edge, **style))

    def disc(
        self,
        centre: Any,
        radius: float,
        fill: str,
        edge: str = "none",
        width: float = 1,
        layer: float = 4,
    ) -> None:
        style: dict[str, Any] = {"linewidth": width * self.scale, "zorder": layer}
        self.ax.add_artist(Circle(tuple(centre), radius, facecolor=fill, edgecolor=edge, **style))

    def arrowhead(
        self, at: Any, towards: Any, colour: str, size: float = 0.06, layer: float = 3
    ) -> None:
        ahead = np.asarray(towards, float) * size / (np.hypot(*towards) or 1)
        aside = np.array([-ahead[1], ahead[0]]) * 0.7
        self.polygon(np.add(at, [ahead, aside - ahead, -aside - ahead]), colour, layer=layer)

    def text(self, at: Any, words: str, size: float = 8, colour: str = INK, **style: Any) -> None:
        """The words are never read as mathematics or TeX. Only barred digits are typeset."""
        typeset = BAR in words and re.fullmatch(f"( ?[0-9]{BAR}?)+", words) is not None
        if typeset:
            digits = re.findall(f"[0-9 ]{BAR}?", words)
            parts = [rf"\overline{{{d[0]}}}" if BAR in d else d.replace(" ", r"\ ") for d in digits]
            words = r"$\mathregular{" + r"\hspace{0.1}".join(parts) + "}$"
        style = {"ha": "center", "va": "center", "zorder": 5, "color": colour} | style
        self.ax.text(*at, words, size=size * self.scale, parse_math=typeset, usetex=False, **style)

    def tag(
        self, at: Any, words: str, size: float, edge: str, ground: str = "white", **style: Any
    ) -> None:
        """Text in a box."""
        box = {"boxstyle": "round,pad=0.2", "fc": ground, "ec": edge, "lw": 0.7 * self.scale}
        self.text(at, words, size, bbox=box, **style)


def text_width(words: str, size: float) -> float:
    """About so many inches."""
    return sum(0.85 if c in "+" + MINUS else 0.7 * (c != BAR) for c in words) * size / 72
