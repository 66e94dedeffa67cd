"""The objects in order, each with its index and with its change from the last marked."""

import math
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, indices_of
from graywalk.languages.words import mirrored
from graywalk.pictures.canvas import FAINT, GREY, INK, VERMILLION, Canvas, text_width
from graywalk.pictures.glyphs import GLYPHS, Pen, glyph_side
from graywalk.pictures.labels import MINUS, barred, printable

_SQUARE, _WIRE_ROW = 0.17, 0.32


def sheet(code: GrayCode, ax: Any) -> Canvas:
    limits.DRAWN_OBJECTS.check_code(code, "a picture")
    family = family_of(code)
    limits.DRAWN_ENTRIES.check(
        getattr(family.order, "n", family.order.width), f"a sheet of {code!r}"
    )
    numbers = list(map(str, indices_of(code)))
    if family.base.name in GLYPHS:
        return _grid(code, family, numbers, ax)
    rows = code.__array__()
    if family.geometry is not None:
        canvas, starts = _columns(numbers, _SQUARE * family.order.width, _SQUARE + 0.03, ax)
        _bit_squares(canvas, family, rows, starts)
        return canvas
    signed = getattr(family.base.order, "signed", False)
    words = [mirrored(row) if signed else tuple(row) for row in rows.tolist()]
    names = {
        v: barred(v) if signed else printable(family.form.spell([v])[0])
        for v in set().union(*words)
    }
    pitch = max([0.2, *(text_width(name, 8) + 0.08 for name in names.values())])
    canvas, starts = _columns(numbers, pitch * family.order.width * (1 + signed), _WIRE_ROW, ax)
    _wires(canvas, words, names, starts, pitch, family.gray)
    return canvas


def _columns(numbers: list[str], width: float, pitch: float, ax: Any) -> tuple[Canvas, Any]:
    """Rows that run down and then across. Gives the left end of each."""
    margin = max((text_width(number, 7) for number in numbers), default=0) + 0.25
    count = max(1, len(numbers))
    wanted = max(1, round(math.sqrt(1.5 * count * pitch / (width + margin))))
    across = min(range(1, 2 * wanted + 1), key=lambda k: abs(k - wanted) + (count % k > 0) * 1.5)
    down = -(-count // across)
    canvas = Canvas(
        (0, -pitch * down - 0.1), ((width + margin) * -(-count // down) + 0.15, pitch + 0.1), ax
    )
    columns, lines = np.divmod(np.arange(len(numbers)), down)
    starts = np.column_stack([columns * (width + margin) + margin, -lines * pitch])
    for start, number in zip(starts, numbers):
        canvas.text(start - (0.06, 0), number, 7, GREY, ha="right")
    return canvas, starts


def _bit_squares(canvas: Canvas, family: Family, rows: Any, starts: Any) -> None:
    """A 1 or a minus is a dark square."""
    square = np.array([(0, -1), (2, -1), (2, 1), (0, 1)]) * _SQUARE / 2
    for i, (row, start) in enumerate(zip(rows, starts)):
        for column, word in enumerate(family.form.words.spell(row.tolist())):
            corners, dark = start + square + (column * _SQUARE, 0), word in "1-"
            canvas.polygon(corners, "#333333" if dark else "white", GREY, 0.5)
            canvas.text(
                corners.mean(axis=0),
                word.replace("-", MINUS),
                7,
                "white" if dark else INK,
            )
            if family.gray and i and row[column] != rows[i - 1, column]:
                canvas.polygon(corners, "none", VERMILLION, 2, 3)


def _wires(
    canvas: Canvas, words: list[Any], names: dict[int, str], starts: Any, pitch: float, gray: bool
) -> None:
    """A wire joins a value's places in two rows. Those that move are bold."""
    for i, (word, start) in enumerate(zip(words, starts)):
        for place, value in enumerate(word):
            here = start + (pitch * (place + 0.5), 0)
            canvas.text(here, names[value], 8)
            if gray and i:
                old = words[i - 1].index(value)
                ends = [here + (pitch * (old - place), _WIRE_ROW - 0.08), here + (0, 0.09)]
                canvas.line(ends, *((FAINT, 0.8) if old == place else (VERMILLION, 1.6)))


def _grid(code: GrayCode, family: Family, numbers: list[str], ax: Any) -> Canvas:
    side = glyph_side(family)
    cell = side + 0.3
    count = max(1, len(numbers))
    wanted = math.ceil(math.sqrt(1.4 * count))
    across = min(
        range(max(1, wanted - 2), wanted + 3), key=lambda k: abs(k - wanted) + (-count % k) / 2
    )
    canvas = Canvas((0, -cell * -(-count // across)), (cell * across, 0.05), ax)
    objects = list(code)
    for i, (x, number) in enumerate(zip(objects, numbers)):
        corner = np.array([i % across, -(i // across)]) * cell
        canvas.text(corner + (0.06, -0.08), number, 7, GREY, ha="left")
        pen = Pen(canvas, corner + (cell / 2, -cell / 2), side, numbers_points=True)
        GLYPHS[family.base.name](pen, family, x, objects[i - 1] if i and family.gray else x)
    return canvas
