"""One hyperplane a line, as an equation such as `x - 2*y = 1`, or as SageMath prints it."""

import re
from collections.abc import Iterator
from typing import Any

from graywalk import limits
from graywalk.algebraic.expressions import FUNCTIONS, Form, read_form
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.numbers import parse_number
from graywalk.errors import InputError, brief, brief_list
from graywalk.formats.source import Source

_NAME = re.compile(r"(?<![\w.])[0-9.]*(?!e[-+]?[0-9]|E[-+]?[0-9])([^\W\d]\w*)")
_ALLOWED = re.compile(r"[-+*/^().=\w\s√\u2212]+")
_OF_SAGE = re.compile(r"\s*Hyperplane\s")


def looks_like_equations(opening: str) -> bool:
    """Each line has a variable, which the rows of a table under a header have not."""
    lines = [re.split(r"\s#", line)[0] for line in opening.split("\n")]
    constants = {*FUNCTIONS, "pi"}
    have_variables = all(_ALLOWED.fullmatch(x) and {*_NAME.findall(x)} - constants for x in lines)
    has_operators = re.search(
        r"[\w)]\s*=|[\w)]\s*\*\s*[^\W\d]|\b[^\W\d]\w*\s*[-+]\s*[^\W\d]|\s[-+]\s", opening
    )
    return bool(have_variables and has_operators)


def read_equations(source: Source) -> Iterator[tuple[Matrix, Any]]:
    """The coordinates are the variables in alphabetical order, with x2 before x10."""
    forms, places = list[Form](), []
    for number, line in source.lines(("#", "%", "//")):
        limits.ROWS.check(len(forms) + 1, place := source.at(number))
        forms.append(_form(_OF_SAGE.sub("", re.split(r"\s#", line)[0], count=1), place))
        places.append(place)
    if not forms:
        raise InputError(f"{source.name} holds no equation; give one a line, like x - 2*y = 1")
    names = sorted({name for form in forms for name in form} - {""}, key=_natural_order)
    limits.COLUMNS.check(len(names), source.name)
    source.account["variables"] = brief_list(names, 12)
    rows = [[form.get(name, 0) for name in names] for form in forms]
    offsets = [form.get("", 0) for form in forms]
    yield Matrix(rows, places, len(names)), offsets if any(offsets) else None


def _form(line: str, place: str) -> Form:
    """The left side less the right, but with the constant on the right."""
    left, *right = re.split("==?", line)
    if len(right) > 1:
        raise InputError(f"{place}: {brief(line.strip())} has more than one =")
    for side in (left, *right):
        read_form(side, place, parse_number)  # so that an error quotes the user's own text
    form = read_form(f"({left}) - ({right[0]})" if right else left, place, parse_number)
    constant = form.get("", 0)
    return form | {
        "": constant.copy_negate() if constant and hasattr(constant, "copy_negate") else -constant
    }


def _natural_order(name: str) -> list[Any]:
    return [
        (len(part), part) if k % 2 else part for k, part in enumerate(re.split("([0-9]+)", name))
    ]
