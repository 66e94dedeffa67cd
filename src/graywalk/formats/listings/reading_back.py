"""Read a listing back, a batch of rows at a time, from any format that `list` writes."""

import gzip
import io
import json
import math
import re
import sys
import tokenize
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import plain_minus
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.order import Row
from graywalk.code.sign_forms import SideForm
from graywalk.engine.output.numerals import scan
from graywalk.errors import InputError, brief
from graywalk.formats.listings.writing import csv_header, object_encoder
from graywalk.searches.verification import Batch, not_listed

_LONGEST_LINE = 1 << 26
_CHUNK = 1 << 19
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


def batches(family: Family, path: str, form: str) -> Iterator[Batch]:
    """Blank lines are passed over, unless the empty tuple is an object."""
    name = "standard input" if path == "-" else brief(path)
    try:
        with ExitStack() as stack:
            stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=stream)
            if form == "npy" or stream.peek(6).startswith(b"\x93NUMPY"):
                yield from _array_batches(family, stream, name)
                return
            wide = stream.peek(2).startswith((b"\xff\xfe", b"\xfe\xff"))
            text = io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", errors="replace")
            yield from _text_batches(family, text, form)
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name}: {cause}") from None


def _text_batches(family: Family, text: Any, form: str) -> Iterator[Batch]:
    chunks = iter(lambda: text.read(_CHUNK) + text.readline(_LONGEST_LINE), "")
    first, number = next(chunks, ""), 1
    if header := _header(family, first):
        first, form, number = first[len(header) :], "csv", 1 + header.count("\n")
    form = "jsonl" if form == "text" and first.startswith("[") else form
    encode = object_encoder(family, form, 0).encode
    for chunk in chain([first], chunks):
        data, count = chunk.encode(), chunk.count("\n")
        rows = _guess(family, data, count, form)
        # A guess is right if it is written just as the text is.
        if rows is not None and bytes(encode(rows)) == data:
            yield Batch(np.arange(number, number + count), rows)
        else:
            yield _line_by_line(family, chunk, number, form)
        number += count


def _header(family: Family, opening: str) -> str:
    """What `list --labels` writes first, unless that is an object that comes only once."""
    header = csv_header(family.form.labels()).decode()
    if not opening.startswith(header):
        return ""
    with suppress(InputError):  # only listings of a few short rows have such a header
        if family.order.holds(_csv_row(family, header)):
            return header * (opening.count("\n") > family.order.tree.size_up_to(_FEW_LINES))
    return header


def _guess(family: Family, data: bytes, count: int, form: str) -> NDArray[Any] | None:
    own, width = family.form, family.order.width
    if form != "csv" and not own.shows_each_entry:
        return None
    if form == "text" and isinstance(own, SideForm) and not own.separator:
        if len(data) != count * (width + 1):
            return None
        letters = np.frombuffer(data, np.uint8).reshape(count, width + 1)[:, :-1]
        (positive,) = own.words.decode(own.entries[:1])
        return np.where(letters == ord(positive), *np.array(own.entries, np.int8))  # type: ignore[return-value]
    numbers = np.empty(count * width + 1, np.short)
    if scan(data, numbers) != count * width or not width * count:
        return None
    rows = numbers[:-1].reshape(count, width)
    return rows.astype(family.order.dtype) if family.form.in_range(rows) else None


def _line_by_line(family: Family, chunk: str, first: int, form: str) -> Batch:
    numbers, rows, fault = [], [], None
    may_be_blank = not family.order.width or (form == "text" and family.find(()) is not None)
    for number, line in enumerate(io.StringIO(chunk), first):
        if not (_CELL.search(line) or may_be_blank):
            continue
        try:
            row = _csv_row(family, line) if form == "csv" else _row(family, line)
        except InputError as error:
            fault = f"line {number} is no object: {error}"
            break
        numbers.append(number)
        rows.append(row)
    table = np.array(rows, family.order.dtype).reshape(len(rows), family.order.width)
    return Batch(np.array(numbers, int), table, fault)


def _row(family: Family, line: str) -> Row:
    row = family.form.read(x := parse_object(family, line))
    if row is None:
        raise InputError(not_listed(family, x))
    return row


def _array_batches(family: Family, stream: Any, name: str) -> Iterator[Batch]:
    try:
        version, formats = np.lib.format.read_magic(stream), np.lib.format
        read = formats.read_array_header_1_0 if version < (2, 0) else formats.read_array_header_2_0
        shape, by_columns, dtype = read(stream)
    except (ValueError, SyntaxError, TypeError, MemoryError, tokenize.TokenError) as error:
        raise InputError(f"{name} is no .npy file: {error}") from None
    if len(shape) != 2 or dtype.kind not in "iu" or min(shape) < 0:
        raise InputError(f"{name} must hold a 2-D array of integers, one object a row")
    if shape[0] and shape[1] != family.order.width:
        yield Batch(
            np.arange(0), np.empty((0, 0)), f"line 1 is no object: it has {shape[1]} entries"
        )
        return
    step = max(1, shape[0] if by_columns else _CHUNK // max(1, shape[1]))
    for first in range(0, shape[0], step):
        count = min(step, shape[0] - first)
        size = count * shape[1] * dtype.itemsize
        if len(data := stream.read() if by_columns else stream.read(size)) < size:
            raise InputError(f"{name} is no .npy file: it ends before its {shape[0]} rows")
        rows = np.ndarray((count, shape[1]), dtype, data, order="F" if by_columns else "C")
        good, fault = count, None
        if not family.form.in_range(rows):
            good = next(k for k in range(count) if not family.form.in_range(rows[k]))
            fault = f"line {first + good + 1} is no object: {_no_row(family, rows[good].tolist())}"
        yield Batch(
            first + 1 + np.arange(good), np.array(rows[:good], family.order.dtype, order="C"), fault
        )


def _no_row(family: Family, row: Row) -> str:
    return f"{brief(row)} is no row of these {family.name}, which have {family.order.width} entries"


def _csv_row(family: Family, line: str) -> Row:
    """A whole number may be written as a float, as NumPy's `savetxt` does."""
    row = []
    for cell in _CELL.findall(plain_minus(line)):
        try:
            row.append(float(cell))
        except ValueError:
            row.append(math.nan)
        if not row[-1].is_integer():
            raise InputError(f"{brief(cell)} is no whole number")
    whole = list(map(int, row))
    if len(whole) != family.order.width or not family.form.in_range(np.array(row)):
        raise InputError(_no_row(family, whole))
    return whole
