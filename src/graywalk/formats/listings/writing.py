"""Write blocks of rows as text, JSON lines, CSV or .npy."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.form import LineWriter, Punctuation
from graywalk.code.gray_code import GrayCode, family_of, ready_lines
from graywalk.engine.output.alphabet import Alphabet
from graywalk.engine.output.lines import Lines
from graywalk.engine.output.streaming import Blocks
from graywalk.errors import LimitError

FORMATS = ("text", "jsonl", "csv", "npy")

_TEXT_BYTES = 1 << 18
_SHORT_LISTING = 5_000
_MOST_PACKED = 1_000  # entries; each eight take 256 words


class Encoder(NamedTuple):
    """`opening` comes first, and then each block of at most `rows` rows, encoded."""

    opening: bytes
    encode: Callable[[NDArray[Any]], Any]
    rows: int | None = None
    lines: Callable[[NDArray[Any]], int] = len


def object_encoder(family: Family, form: str, size: int, packed: bool = False) -> Encoder:
    width, sides = family.order.width, family.form.entries if packed else ()  # type: ignore[attr-defined]
    if form == "npy":
        return _npy((size, width), family.order.dtype)
    if form != "csv" and not family.form.shows_each_entry:
        return _text(family.form.own_lines(form == "jsonl"))
    symbols, lowest, stride = family.form.alphabet
    alphabet, punctuation = _numerals(lowest, stride or len(symbols)), Punctuation(",")
    if form == "text":
        alphabet, punctuation = family.form.words, family.form.punctuation(False)
    elif form == "jsonl":
        words = [json.dumps(symbol, ensure_ascii=False) for symbol in symbols]
        alphabet, punctuation = Alphabet(words, lowest, stride), family.form.punctuation(True)
    return _text(Lines(alphabet, width, *punctuation, sides=sides))


def encoded_objects(code: GrayCode, form: str, size: int | None) -> tuple[Encoder, Blocks]:
    """An encoder and its blocks, in whichever shape is quickest for a listing of this size."""
    family, is_long = family_of(code), form != "npy" and (size is None or size > _SHORT_LISTING)
    is_long &= family.form.shows_each_entry
    packed = is_long and family.order.as_packed is not None and family.order.width <= _MOST_PACKED
    encoder = object_encoder(family, form, size or 0)
    if is_long and (lines := ready_lines(code, encoder.encode)) is not None:
        return encoder._replace(encode=raw_bytes), lines
    if packed:
        encoder = object_encoder(family, form, size or 0, packed)
    return encoder, code.blocks(encoder.rows, packed)


def flip_encoder(family: Family, form: str, size: int) -> Encoder:
    width = family.order.flip_type.width
    if form == "npy":
        return _npy((size, width) if width else (size,), np.dtype(np.int32))
    numerals = _numerals(family.order.flip_type.values.start, len(family.order.flip_type.values))
    if form == "jsonl" and width:
        return _text(Lines(numerals, width, ", ", "[", "]"))
    return _text(Lines(numerals, width or 1, "," if form == "csv" else " "))


def step_encoder(family: Family, form: str, crossings: int) -> Encoder:
    """For blocks of whole steps in the near order."""
    opening, joint, closing = {"jsonl": ("[", ", ", "]"), "csv": ("", ",", "")}.get(
        form, ("", " ", "")
    )
    rows = range(max(2, family.order.width))
    symbols = [*map(str, rows), joint, f"{closing}\n{opening}", *[""] * (len(rows) - 2)]
    lines = Lines(Alphabet(symbols, 0, len(rows)), 2, "", ending="")

    def encode(block: NDArray[Any]) -> Any:
        text = lines.format(block)
        return opening.encode() + text[:-1] if opening else text

    encoder = _npy((crossings, 2), np.dtype(np.int32)) if form == "npy" else Encoder(b"", encode)
    return encoder._replace(lines=lambda block: int(block[:, 1].sum()))


def point_encoder(form: str, size: int, dimension: int) -> Encoder:
    """Each float has the digits that it takes to be read back as it is. JSON has null for NaN."""
    if form == "npy":
        return _npy((size, dimension), np.dtype(np.float64))
    joint = {"jsonl": ", ", "csv": ","}.get(form, " ")

    def encode(block: NDArray[Any]) -> bytes:
        lines = (joint.join(map(repr, point)) for point in block.tolist())
        if form == "jsonl":
            lines = (f"[{line.replace('nan', 'null')}]" for line in lines)
        return "".join(line + "\n" for line in lines).encode()

    return Encoder(b"", encode)


def orbit_encoder(family: Family, form: str, size: int, largest: int) -> Encoder:
    """For pairs of rows and sizes. The size comes last, and JSON has `[object, size]`."""
    if form == "npy" and largest >= 2**63:
        raise LimitError("an orbit may be too large for an .npy file; choose another --format")
    layout = {"jsonl": b"[%s, %d]\n", "csv": b"%s,%d\n"}.get(form, b"%s %d\n")
    plain = _npy((size, family.order.width + 1), np.dtype(np.int64))
    plain = plain if form == "npy" else object_encoder(family, form, size)

    def encode(pair: Any) -> Any:
        rows, sizes = pair
        if form == "npy" or not len(rows):
            return raw_bytes(np.column_stack(pair)) if len(rows) else b""
        lines = bytes(plain.encode(rows)).split(b"\n")
        return b"".join([layout % line for line in zip(lines, sizes.tolist())])

    return Encoder(plain.opening, encode, None, lambda pair: len(pair[0]))


def csv_header(labels: Iterable[str]) -> bytes:
    """An apostrophe keeps a spreadsheet from running a label as a formula."""
    line = io.StringIO()
    safe: Iterator[str] = (
        "'" + label if label.lstrip().startswith(("=", "+", "-", "@")) else label
        for label in labels
    )
    csv.writer(line, lineterminator="\n").writerow(safe)
    return line.getvalue().encode()


def _numerals(lowest: int, count: int) -> Alphabet:
    return Alphabet([str(value) for value in range(lowest, lowest + count)], lowest)


def _text(lines: LineWriter) -> Encoder:
    return Encoder(b"", lines.format, max(1, _TEXT_BYTES // lines.longest_line))


def _npy(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Encoder:
    if shape[0] * max(1, shape[-1] if shape[1:] else 1) * dtype.itemsize >= 2**63:
        raise LimitError("the listing is too long for an .npy file; give --limit or --part")
    header = io.BytesIO()
    fields = {"descr": dtype.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    return Encoder(header.getvalue(), raw_bytes)


def raw_bytes(block: NDArray[Any]) -> Any:
    return block.reshape(-1).view(np.uint8).data
