"""The errors that graywalk raises, and how their messages quote values."""

import math
import reprlib
import sys
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any

from graywalk.public import public

ANY_ORDER = "gray=False (--any-order) to list or count them all the same"
OTHER_VIEW = "another view"
"""A way out, which `draw` replaces by a view that works."""


@public
class GraywalkError(ValueError):
    """The base of graywalk's errors.

    `cause` says what is wrong. Where there are any, `witness` is the evidence and `way_out` names
    what to use instead. The message is the cause and then the way out.
    """

    def __init__(self, message: str, witness: Any = None, way_out: str | None = None) -> None:
        super().__init__(message if way_out is None else f"{message}. Use {way_out}")
        self.cause, self.witness, self.way_out = message, witness, way_out


@public
class InputError(GraywalkError):
    """The input is malformed or ambiguous."""


@public
class LimitError(GraywalkError):
    """The input is past a documented limit."""


@public
class NotSupersolvableError(GraywalkError):
    """The input is valid, but the zigzag method does not apply. A Gray code may still exist.

    For a graph, `witness` is the vertices of a chordless cycle, in order, and for a hypergraph
    those that cannot be eliminated. Otherwise it is the rows of a flat that has no modular coatom.
    From `quotient`, it is a region that is no simplicial cone.
    """


@public
class NotZigzagError(GraywalkError):
    """Minimal jumps do not list the set. `witness` is two consecutive permutations that show it."""


@public
class NotHamiltonianError(GraywalkError):
    """No order of these objects has one flip a step. `cause` names the proof.

    `witness` is None, or a list A of objects of which no two are neighbours. Give each object of
    the code a point for each neighbour in A, up to two. The points add up to less than 2|A| for a
    cycle, or 2|A| - 2 for a path.
    """


@public
class NoPolytopeError(GraywalkError):
    """The linear program found no polytope for a quotient."""


@public
class NoSuchPartError(InputError, IndexError):
    """The number of a part is out of range."""


@public
class MissingExtraError(InputError, ImportError):
    """The call needs a library that one of graywalk's extras installs."""


@public
class GraywalkWarning(UserWarning):
    """The answer may not be the one that was meant, or it comes slowly."""


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    frame: Any = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("graywalk.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GraywalkWarning, stacklevel=level)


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
