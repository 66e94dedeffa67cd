"""Matrices that state their size first: 4ti2, cdd and NumPy."""

import io
import math
import re
from collections.abc import Iterator
from itertools import islice
from tokenize import TokenError

import numpy as np

from graywalk import limits
from graywalk.arrangements.matrices import Matrix, checked_matrix
from graywalk.arrangements.numbers import Number, negated
from graywalk.errors import InputError, brief
from graywalk.foreign.source import COMMENTS, Source, count

Word = tuple[int, str]
NPY_MAGIC = b"\x93NUMPY"
_CHANGES_THE_ROWS = (
    "nonnegative", "linearity", "equality", "partial_enum", "partial_enumeration", "project",
    "eliminate", "extract", "voronoi", "strict_inequality", "begin",
)  # fmt: skip


def _words(source: Source, comments: tuple[str, ...]) -> Iterator[Word]:
    for number, line in source.lines(comments):
        for word in re.finditer(r"\S+", line):
            yield number, word[0]


def _sized(source: Source, size: list[Word], words: Iterator[Word], ending: str | None) -> Matrix:
    """The rows that a size line announces. A row may run over several lines."""
    if len(size) < 2:
        raise InputError(f"{source.name} lacks its size line, `rows columns`")
    place = source.at(size[0][0])
    height, width = count(size[0][1], place, limits.ROWS), count(size[1][1], place, limits.COLUMNS)
    cells: list[list[str]] = []
    places = []
    for _ in range(height):
        row = list(islice(words, width))
        if not row or len(row) < width or any(word == ending for _, word in row):
            raise InputError(f"{place} announces {height} rows of {width}, but {len(cells)} follow")
        cells.append([word for _, word in row])
        places.append(source.at(row[0][0]))
    number, word = next(words, (0, None))
    if word is None and ending:
        raise InputError(f"{source.name} lacks the line `{ending}`; it may be cut short")
    if word != ending:
        raise InputError(
            f"{source.at(number)}: {brief(word)} is past the {height} rows of {width} that line "
            f"{size[0][0]} announces"
        )
    return checked_matrix(cells, places, first_column=1, columns=width)


def read_4ti2(source: Source) -> Matrix:
    words = _words(source, COMMENTS)
    return _sized(source, list(islice(words, 2)), words, None)


def looks_like_4ti2(source: Source) -> bool:
    lines = [line.split() for _, line in islice(source.lines(COMMENTS), limits.ROWS.most + 2)]
    if len(lines) < 2 or lines[0] != [str(len(lines) - 1), str(len(lines[1]))]:
        return False
    if len(lines[1]) == 2 and source.options.header is None:
        raise InputError(
            f"{source.name}: the first line may be a normal or the size of the matrix; "
            "say which with --input-format whitespace or --input-format 4ti2"
        )
    return len(lines[1]) != 2


def read_cdd(source: Source) -> tuple[Matrix, list[Number] | None]:
    """Normals and offsets. The row `b a` is the hyperplane b + a·x = 0."""
    lines = [
        (number, line.split())
        for number, line in source.lines(("#",))
        if re.match(r"\s*(?:[^*\s]|\*+ +[0-9]+ +(?:integer|rational|real)\s*$)", line)
    ]
    words = [(number, word) for number, line in lines for word in line]
    plain = [word for _, word in words]
    if "begin" not in plain:
        raise InputError(f"{source.name} lacks the line `begin` of a cdd file")
    begin = plain.index("begin")
    end = plain.index("end", begin) if "end" in plain[begin:] else len(words) - 1
    _check_options([*words[:begin], *words[end + 1 :]], source)
    size, body = words[begin + 1 : begin + 4], words[begin + 4 : end + 1]
    if len(size) < 3 or size[2][1] not in ("integer", "rational", "real"):
        raise InputError(
            f"{source.at(words[begin][0])}: `rows columns integer|rational|real` must follow"
        )
    if not size[0][1].strip("*"):  # lrs writes its rows before it has counted them
        width = count(size[1][1], source.at(size[1][0]), limits.COLUMNS)
        size[0] = size[0][0], str((len(body) - 1) // max(1, width))
    rows, places, columns, _ = _sized(source, size, iter(body), "end")
    offsets = [negated(b) for b, *_ in rows]
    normals = Matrix([row[1:] for row in rows], places, max(0, columns - 1))
    return normals, offsets if any(offsets) else None


def _check_options(words: list[Word], source: Source) -> None:
    for number, word in words:
        if word in ("V-representation", "hull"):
            raise InputError(f"{source.at(number)}: these are vertices; give an H-representation")
        if word in _CHANGES_THE_ROWS:
            raise InputError(
                f"{source.at(number)}: {brief(word)} changes what the rows mean; give a file with "
                "just one row for each hyperplane"
            )
    if unused := [word for _, word in words if word != "H-representation"]:
        source.note(f"{source.name}: the name and options {brief(' '.join(unused))} are not used")


def read_npy(source: Source) -> Matrix:
    file = io.BytesIO(source.data)
    try:
        version = np.lib.format.read_magic(file)
        header = np.lib.format.read_array_header_1_0
        shape, _, dtype = (header if version < (2, 0) else np.lib.format.read_array_header_2_0)(
            file
        )
        if len(shape) != 2 or dtype.kind not in "biuf":
            raise ValueError(f"it has the shape {shape} and the type {dtype}")
        if math.prod(shape) * dtype.itemsize > len(source.data):
            raise ValueError(f"it is too short for the shape {shape}")
        array = np.load(io.BytesIO(source.data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TypeError, OverflowError, TokenError) as error:
        cause = str(error).splitlines()[0][:200]
        raise InputError(f"{source.name} is no .npy matrix of real numbers: {cause}") from None
    limits.ROWS.check(shape[0], source.name)
    limits.COLUMNS.check(shape[1], source.name)
    places = [f"{source.name}, row {index}" for index in range(len(array))]
    return checked_matrix(list(array), places, columns=shape[1])
