"""The objects in order, each with its index and with its change from the last marked."""

import math
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.flip_graphs import objects_of
from graywalk.code.gray_code import GrayCode, family_of, indices_of, rows_of
from graywalk.code.permutation_form import PermutationForm
from graywalk.languages.words import mirrored
from graywalk.pictures.canvas import FAINT, GREY, INK, PALE_ORANGE, PURPLE, VERMILLION, Canvas
from graywalk.pictures.glyphs import GLYPHS, Pen, glyph_side
from graywalk.pictures.labels import MINUS, barred, printable, users_names
from graywalk.pictures.lettering import text_width
from graywalk.pictures.paper import Paper
from graywalk.pictures.scene import Walk, crossings, flips_apart

_SQUARE, _WIRE_ROW = 0.17, 0.32


class _Sheet:
    """A cell for each object, with its index or label. A step across several walls is shaded."""

    def __init__(self, code: GrayCode, paper: Paper, labels: Any, walk: Walk) -> None:
        self.family, self.paper = family_of(code), paper
        if isinstance(walk, bool):
            self.shows_flips, self.rows = walk and bool(self.family.gray), rows_of(code)
            indices, self._count_flips = list(indices_of(code)), crossings
        else:
            self.shows_flips, self.rows = True, walk
            indices, self._count_flips = GrayCode(self.family).indices(walk).tolist(), flips_apart
        self.objects = objects_of(self.family, self.rows)
        self.numbers = users_names(labels, self.objects) or list(map(str, indices))
        self.margin = max((text_width(number, 7) for number in self.numbers), default=0) + 0.2

    def lay_out(self, cell: Any, downwards: bool, head: float = 0) -> tuple[Canvas, Any]:
        """The canvas, and the upper left corner of each cell."""
        count = max(1, len(self.numbers))
        across = self._across(count, cell, head)
        down = -(-count // across)
        across = -(-count // down) if downwards else across
        corners = [(0, -cell[1] * down - 0.06), (cell[0] * across + 0.08, head + 0.06)]
        canvas = Canvas(corners, self.paper, sheet=True)
        order = np.arange(len(self.numbers))
        column, line = np.divmod(order, down) if downwards else np.divmod(order, across)[::-1]
        starts = np.column_stack([column, -line]) * cell
        box = np.array([(0.03, 0), (1.03, 0), (1.03, -1), (0.03, -1)]) * cell
        for i, (start, number) in enumerate(zip(starts, self.numbers)):
            if (
                i
                and self.shows_flips
                and self._count_flips(self.family, self.rows[i - 1], self.rows[i]) > 1
            ):
                canvas.polygon(start + box, PURPLE, alpha=0.4, layer=0, gid=f"long-{i}")
            at = (self.margin - 0.06, -cell[1] / 2) if downwards else (0.05, -0.08)
            style: Any = {"color": GREY, "ha": "right" if downwards else "left"}
            room = (self.margin, min(cell[1], 0.2))
            canvas.text(start + at, number, 7, "indices", room, **style)
        return canvas, starts

    def _across(self, count: int, cell: Any, head: float) -> int:
        """On axes, what makes cells largest. Else a pleasant shape, as far as the width allows."""
        width, height = self.paper.room
        if self.paper.ax is not None:
            return max(
                range(1, count + 1),
                key=lambda k: min(width / cell[0] / k, height / (cell[1] * -(-count // k) + head)),
            )
        most = max(1, int((width / self.paper.zoom - 0.08) / cell[0]))
        if cell[1] * count / most > height / self.paper.zoom:
            return max(1, int((width / self.paper.least_zoom - 0.08) / cell[0]))
        wanted = most if self.paper.width else math.sqrt(1.5 * count * cell[1] / cell[0])
        choices = range(1, min(most, count) + 1)
        return min(choices, key=lambda k: abs(k - min(most, wanted)) + (count % k > 0) * 1.5)


def sheet(code: GrayCode, paper: Paper, labels: Any, walk: Walk) -> Canvas:
    """With the rows of a walk, it shows just those."""
    if isinstance(walk, bool):
        limits.DRAWN_OBJECTS.check_code(code, "a picture")
    family = family_of(code)
    entries = family.order.width if family.bijection is None else family.bijection.n
    limits.DRAWN_ENTRIES.check(entries, f"a sheet of {code!r}")
    paper.refuse_viewpoint("a sheet")
    page = _Sheet(code, paper, labels, walk)
    if (kind := family.form.glyph.kind) in GLYPHS:
        return _glyphs(page, page.objects)
    if kind == "squares":
        return _bit_squares(page)
    if kind == "table":
        heads = [f"{{{', '.join(map(str, edge))}}}" for edge in family.form.glyph.marks]
        return _table(page, page.objects, heads)
    if kind == "rows":
        rows = [[entry or "" for entry in row] for row in page.rows.tolist()]
        return _table(page, rows, family.form.labels())
    return _wires(page)


def _bit_squares(page: _Sheet) -> Canvas:
    """A 1 or a minus is a dark square."""
    family, rows = page.family, page.rows
    canvas, starts = page.lay_out((page.margin + _SQUARE * family.order.width, 0.2), True)
    square = np.array([(0, -1), (2, -1), (2, 1), (0, 1)]) * _SQUARE / 2 + (page.margin, -0.1)
    for i, (row, start) in enumerate(zip(rows, starts)):
        for column, word in enumerate(family.form.words.decode(row.tolist())):
            corners, dark = start + square + (column * _SQUARE, 0), word in "1-"
            canvas.polygon(corners, "#333333" if dark else "white", GREY, 0.5)
            sign, ink = word.replace("-", MINUS), "white" if dark else INK
            canvas.text(corners.mean(axis=0), sign, 7, "entries", _SQUARE, color=ink)
            if page.shows_flips and i and row[column] != rows[i - 1, column]:
                canvas.polygon(corners, "none", VERMILLION, 2, 3)
    return canvas


def _table(page: _Sheet, objects: list[Any], headings: list[str]) -> Canvas:
    """The entries that have changed are filled. There may be no headings."""
    form, heads = page.family.form, list(map(printable, headings))
    lines = [list(map(printable, x)) for x in objects]
    columns = zip(*lines, heads or [""] * form.width)
    widths = np.array([max(text_width(word, 8) for word in words) + 0.12 for words in columns])
    lefts = page.margin + np.r_[0, widths.cumsum()]
    canvas, starts = page.lay_out((lefts[-1], 0.2), True, 0.2 * bool(heads))
    box = np.array([(0, 0), (1, 0), (1, -1), (0, -1)])
    for i, (words, start) in enumerate(zip(lines, starts)):
        for k, (word, left, width) in enumerate(zip(words, lefts, widths)):
            corners, room = start + (left, 0) + box * (width, 0.2), (width, 0.2)
            is_new = page.shows_flips and i and page.rows[i, k] != page.rows[i - 1, k]
            canvas.polygon(corners, PALE_ORANGE if is_new else "none", FAINT, 0.5)
            canvas.text(corners.mean(axis=0), word, 8, "entries", room)
            if heads and not start[1]:
                canvas.text(corners.mean(axis=0) + (0, 0.2), heads[k], 8, "headings", room)
    return canvas


def _wires(page: _Sheet) -> Canvas:
    """A wire joins a value's places in two rows. Those that move are bold."""
    family: Family = page.family
    signed = isinstance(family.form, PermutationForm) and family.form.signed
    words = [mirrored(row) if signed else tuple(row) for row in page.rows.tolist()]
    names = {
        v: barred(v) if signed else printable(family.form.decode([v])[0])
        for v in set().union(*words)
    }
    pitch = max([0.17, *(text_width(name, 8) + 0.06 for name in names.values())])
    width = page.margin + pitch * family.order.width * (1 + signed)
    canvas, starts = page.lay_out((width, _WIRE_ROW), True, 0.1)
    for i, (word, start) in enumerate(zip(words, starts)):
        for place, value in enumerate(word):
            here = start + (page.margin + pitch * (place + 0.5), -_WIRE_ROW / 2)
            canvas.text(here, names[value], 8, "entries", (pitch, 0.2))
            if page.shows_flips and i:
                old = words[i - 1].index(value)
                ends = [here + (pitch * (old - place), _WIRE_ROW - 0.08), here + (0, 0.09)]
                canvas.line(ends, *((FAINT, 0.8) if old == place else (VERMILLION, 1.6)))
    return canvas


def _glyphs(page: _Sheet, objects: list[Any]) -> Canvas:
    family, side = page.family, glyph_side(page.family)
    canvas, starts = page.lay_out((side + 0.28, side + 0.28), False)
    for i, (x, start) in enumerate(zip(objects, starts)):
        pen = Pen(canvas, start + (side / 2 + 0.2, -side / 2 - 0.18), side, numbers_points=True)
        GLYPHS[family.form.glyph.kind](
            pen, family, x, objects[i - 1] if i and page.shows_flips else x
        )
    return canvas
