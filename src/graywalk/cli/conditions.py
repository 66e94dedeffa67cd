"""`--where` and `--weights`."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import click
import numpy as np

from graywalk.arguments import plain_minus
from graywalk.cli.choice import Choice
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import InputError, brief
from graywalk.foreign.file_options import Options
from graywalk.foreign.source import Source
from graywalk.formats.reading import weights_in
from graywalk.searches.questions.weight_tables import Table

_CONDITION = re.compile(r"\s*([A-Za-z][\w-]*)\s*(==?|<=|>=|\u2264|\u2265)\s*(\S+)\s*")
_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,999}(?:\.[0-9]{0,999}|/0*[1-9][0-9]{0,999})?|\.[0-9]{1,999})"
)
_BOUNDS = {"=": "equal", "<": "at_most", "\u2264": "at_most", ">": "at_least", "\u2265": "at_least"}


def meeting(make: Callable[[], GrayCode], choice: Choice) -> GrayCode:
    """The objects that meet all conditions. Those on one sum are taken together."""
    bounds: dict[str, list[tuple[str, Fraction]]] = {}
    for text in choice.where:
        name, kind, number = _parsed(text)
        bounds.setdefault(name, []).append((kind, number))
    if ("sum" in bounds) != (choice.weights is not None):
        raise click.UsageError("--weights FILE goes with a condition like --where 'sum<=9'")
    code = make()
    for name, own in bounds.items():
        least = max((x for kind, x in own if kind != "at_most"), default=None)
        most = min((x for kind, x in own if kind != "at_least"), default=None)
        if name == "sum":
            code = code.where(_weights(code, choice), at_least=least, at_most=most)
        else:
            code = code.where(name, at_least=least, at_most=most, on="objects")
    return code


def _parsed(text: str) -> tuple[str, str, Fraction]:
    found = _CONDITION.fullmatch(plain_minus(text))
    if found is None or not _NUMBER.fullmatch(found[3]):
        raise InputError(
            f"--where {brief(text)} is no condition; write a statistic or sum, then =, <= or >=, "
            "and a number such as 3, 0.5 or 1/3"
        )
    return found[1], _BOUNDS[found[2][0]], Fraction(found[3])


def _weights(code: GrayCode, choice: Choice) -> Any:
    """One row or one column is a list. A header may name the items."""
    source = Source(str(choice.weights), Options())
    matrix = weights_in(source)
    cells = np.array(matrix.rows, object).reshape(len(matrix.rows), matrix.columns)
    names = list(matrix.names) or None
    if family_of(code).form.weighting == "by both":
        return Table(cells, (None, names))
    if 1 not in cells.shape:
        raise InputError(
            f"{source.name} has {len(cells)} rows of {matrix.columns}; give one row or one column"
        )
    return Table(cells.ravel(), (names if len(cells) == 1 else None, None))
