"""The errors that graywalk raises, and how their messages quote values."""

import math
import reprlib
from collections.abc import Iterable
from itertools import islice
from typing import Any


class GraywalkError(ValueError):
    """The base of graywalk's errors. `witness` is the evidence, where there is any."""

    def __init__(self, message: str, witness: Any = None) -> None:
        super().__init__(message)
        self.witness = witness


class InputError(GraywalkError):
    """The input is malformed or ambiguous."""


class LimitError(GraywalkError):
    """The input is past a documented limit."""


class NotSupersolvableError(GraywalkError):
    """The input is valid, but the zigzag method does not apply. A Gray code may still exist.

    For a graph, `witness` is the vertices of a chordless cycle, in order. Otherwise it is the rows
    of a flat that has no modular coatom.
    """


class NotZigzagError(GraywalkError):
    """Minimal jumps do not list the set. `witness` is two consecutive permutations that show it."""


class NoPolytopeError(GraywalkError):
    """The linear program found no polytope for a quotient."""


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        # Python refuses to print an integer of thousands of digits.
        return repr(x) if x.bit_length() < 130 else f"<an integer of {x.bit_length():,} bits>"


_BRIEF = _Brief()
_BRIEF.maxtuple = _BRIEF.maxlist = 12
_BRIEF.maxstring = _BRIEF.maxother = 60


def brief(value: object) -> str:
    """A `repr` that fits in a one-line message."""
    return " ".join(_BRIEF.repr(value).splitlines())


def in_figures(count: int) -> str:
    return f"{count:,}" if count < 10**60 else f"about 10^{math.log10(count):.0f}"


def brief_list(values: Iterable[object], most: int = 30) -> str:
    shown = [brief(value) for value in islice(values, most + 1)]
    return ", ".join([*shown[:most], "..."] if len(shown) > most else shown)
