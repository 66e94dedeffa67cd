"""A file's bytes and text, however it was compressed and encoded."""

import codecs
import copy
import dataclasses
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from graywalk import limits
from graywalk.errors import InputError, brief
from graywalk.foreign.file_options import Options

COMMENTS = ("#", "%", "//")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


class Source:
    """The file at `path`, or standard input for `-`."""

    has_coordinates = True
    """Whether the columns of its table are coordinates, and not weights."""

    def __init__(
        self, path: str | os.PathLike[str], options: Options, is_directed: bool = False
    ) -> None:
        path = os.fspath(path)
        self.options, self.is_directed = options, is_directed
        """Whether a graph is wanted with the directions of its arcs."""
        self.needs_arcs = False
        """Whether an edge without a direction is refused then, and not just noted."""
        self.has_only_arcs = True
        self.shared_header: tuple[str, ...] | None = None
        """The main file's, if this one shares options that may have been meant for that alone."""
        self.account: dict[str, Any] = {}
        """How it was read, for `check`."""
        self._noted: set[str] = set()
        self.name = "standard input" if path == "-" else path if path.isprintable() else repr(path)
        self.suffix = Path(path.lower().removesuffix(".gz")).suffix
        most = limits.FILE_BYTES.most + 1
        try:
            if path == "-":
                self.data = sys.stdin.buffer.read(most)
            else:
                with open(path, "rb") as file:
                    self.data = file.read(most)
            if len(self.data) < most and self.data.startswith(b"\x1f\x8b"):
                self.data = gzip.GzipFile(fileobj=io.BytesIO(self.data)).read(most)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise InputError(f"{self.name}: the gzip data is damaged ({error})") from None
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror}") from None
        limits.FILE_BYTES.check(len(self.data), self.name)

    def at(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def note(self, message: str) -> None:
        """Tell the user what was assumed or passed over."""
        import logging

        if message not in self._noted:
            self._noted.add(message)
            logging.getLogger("graywalk").warning(message)

    def meet_an_edge(self, place: str) -> None:
        """The file says that an edge has no direction."""
        if self.is_directed and self.needs_arcs:
            raise InputError(f"{place}: an edge has no direction; give arcs, such as a -> b")
        if self.is_directed and self.has_only_arcs:
            self.note(f"{place}: an edge has no direction, and is taken to run as it is written")
        self.has_only_arcs = False

    def without_header(self) -> "Source":
        other = copy.copy(self)
        other.options = dataclasses.replace(self.options, header=False)
        return other

    def refuse_marked_names(self, skip: int = 0) -> None:
        """A line like `#red -- blue` may be a comment or data."""
        for number, line in self.lines():
            data = re.match(r"\s*[#%]\w+\s*(?:[-:<~]|$)" if not skip else r"#\w", line)
            if number > skip and data and (skip or not re.fullmatch(r"\s*.\w+:?\s*", line)):
                raise InputError(
                    f"{self.at(number)} may be a comment or data; put a space after its mark, or "
                    "rename the vertex"
                )

    @cached_property
    def text(self) -> str:
        """With every line ending as a line feed."""
        encoding = self.options.encoding or self._encoding()
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise InputError(f"{brief(encoding)} is no text encoding; try utf-8") from None
        except UnicodeError as error:
            raise InputError(f"{self.name}: {error}; name the right one with --encoding") from None
        if "\0" in text:
            raise InputError(f"{self.name} is not text; name its format with --input-format")
        return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """The numbered lines that are neither blank nor comments."""
        for number, line in enumerate(io.StringIO(self.text), 1):
            if line.strip() and not line.lstrip().startswith(comments):
                yield number, line.rstrip("\n")

    def _encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        head = self.data[:4096]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if 8 * max(even, odd) > len(head):
            return "utf-16-le" if odd > even else "utf-16-be"
        try:
            self.data.decode()
        except UnicodeDecodeError:
            encoding = self._legacy_encoding()
            self.note(
                f"{self.name} is not UTF-8 and is read as {encoding}; --encoding changes that"
            )
            return encoding
        return "utf-8"

    def _legacy_encoding(self) -> str:
        # Detectors are unsure of short texts. Lone accents among ASCII letters mean Western.
        if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", self.data):
            return "cp1252"
        from charset_normalizer import from_bytes

        best = from_bytes(self.data).best()
        if best is None:
            raise InputError(f"{self.name} is in no known text encoding; name it with --encoding")
        return best.encoding


def count(text: str, place: str, limit: limits.Limit) -> int:
    """A size that a header claims, checked before anything of that size is made."""
    if not re.fullmatch(r"[0-9]{1,100}", text):
        raise InputError(f"{place}: {brief(text)} should be a number of {limit.unit}")
    limit.check(int(text), place)
    return int(text)
