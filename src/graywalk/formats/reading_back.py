"""Read a listing back, one object at a time, from any format that `list` writes."""

import gzip
import io
import json
import math
import re
import sys
import tokenize
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, count, islice
from typing import Any

import numpy as np

from graywalk.arguments import plain_minus
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.errors import InputError, brief
from graywalk.formats.writing import csv_header

Line = tuple[int, str]

_LONGEST_LINE = 1 << 26
_FEW_LINES = 1000
_CELL = re.compile(r'[^\s,;"]+')


def parse_object(family: Family, text: str) -> Object:
    """The inverse of a line of text or JSON."""
    text = text.strip()
    try:
        x = json.loads(text) if text.startswith("[") else None
    except (ValueError, RecursionError):
        x = None
    return family.form.parse(text) if x is None else tuple(x)


def entries(family: Family, path: str, form: str) -> Iterator[tuple[int, Callable[[], Object]]]:
    """Each line's number, from 1, and a function that reads it. Blank lines are passed over."""
    name = "standard input" if path == "-" else brief(path)
    try:
        with ExitStack() as stack:
            stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=stream)
            if form == "npy" or stream.peek(6).startswith(b"\x93NUMPY"):
                rows = map(np.ndarray.tolist, _array(stream, name))
                yield from ((i, partial(_spelled, family, row)) for i, row in enumerate(rows, 1))
                return
            wide = stream.peek(2).startswith((b"\xff\xfe", b"\xfe\xff"))
            text = io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", errors="replace")
            numbered = zip(count(1), iter(partial(text.readline, _LONGEST_LINE), ""))
            skipped, lines = _below_header(family, numbered)
            for number, line in lines:
                if _CELL.search(line) or not family.order.width:
                    read = _csv_row if form == "csv" or skipped else parse_object
                    yield number, partial(read, family, line)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"cannot read {name}: {getattr(error, 'strerror', None) or error}"
        ) from None


def _below_header(family: Family, lines: Iterator[Line]) -> tuple[bool, Iterator[Line]]:
    """Pass over what `list --labels` writes first, unless it is an object that comes only once."""
    header = csv_header(family.form.labels()).decode()
    opening = list(islice(lines, header.count("\n")))
    if "".join(line for _, line in opening) != header:
        return False, chain(opening, lines)
    with suppress(InputError):
        if family.find(_csv_row(family, header)) is not None:
            # Only listings of a few short rows have such a header.
            opening += islice(lines, _FEW_LINES)
            if len(opening) != family.order.tree.size_up_to(_FEW_LINES) + 1:
                return False, chain(opening, lines)
            return True, chain(opening[1:], lines)
    return True, lines


def _array(stream: Any, name: str) -> Any:
    try:
        rows = np.lib.format.read_array(io.BytesIO(stream.read()), allow_pickle=False)
    except (ValueError, SyntaxError, MemoryError, tokenize.TokenError) as error:
        raise InputError(f"{name} is no .npy file: {error}") from None
    if rows.ndim != 2 or rows.dtype.kind not in "iu":
        raise InputError(f"{name} must hold a 2-D array of integers, one object a row")
    return rows


def _csv_row(family: Family, line: str) -> Object:
    """A whole number may be written as a float, as NumPy's `savetxt` does."""
    row = []
    for cell in _CELL.findall(plain_minus(line)):
        try:
            row.append(float(cell))
        except ValueError:
            row.append(math.nan)
        if not row[-1].is_integer():
            raise InputError(f"{brief(cell)} is no whole number")
    return _spelled(family, list(map(int, row)))


def _spelled(family: Family, row: Sequence[int]) -> Object:
    symbols, lowest, stride = family.form.alphabet
    values = range(lowest, lowest + (stride or len(symbols)))
    if len(row) != family.order.width or not all(
        value in values and (value or not stride) for value in row
    ):
        raise InputError(
            f"{brief(row)} is no row of these {family.name}, with {family.order.width} entries"
        )
    return family.form.spell(row)
