"""One hyperplane a line: an equation such as `x - 2*y = 1`, an inequality, or as in SageMath."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from graywalk import limits
from graywalk.algebraic.expressions import FUNCTIONS, Form, read_form
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.numbers import negated, parse_number
from graywalk.errors import InputError, brief, brief_list
from graywalk.foreign.source import Source
from graywalk.formats.matrices.equation_labels import LABEL, without_labels

_NAME = re.compile(r"(?<![\w.])[0-9.]*(?!e[-+]?[0-9]|E[-+]?[0-9])([^\W\d]\w*)")
_ALLOWED = re.compile(r"[-+*/^().=<>\w\s√\u2212\u2264\u2265]+")
_OF_SAGE = re.compile(r"\s*Hyperplane\s")
_RELATION = re.compile(r"(<=|>=|=<|=>|==?|[<>\u2264\u2265])")
_LESS = ("<", "<=", "=<", "\u2264")


def looks_like_equations(opening: str) -> bool:
    """Each line has a variable, which the rows of a table under a header have not."""
    lines = [LABEL.sub("", re.split(r"\s#", line)[0], count=1) for line in opening.split("\n")]
    constants = {*FUNCTIONS, "pi"}
    have_variables = all(_ALLOWED.fullmatch(x) and {*_NAME.findall(x)} - constants for x in lines)
    has_operators = re.search(
        r"[\w)]\s*[=<>\u2264\u2265]|[\w)]\s*\*\s*[^\W\d]|\b[^\W\d]\w*\s*[-+]\s*[^\W\d]|\s[-+]\s",
        opening,
    )
    return bool(have_variables and has_operators)


def read_equations(source: Source) -> Iterator[tuple[Matrix, Any]]:
    """The coordinates are the variables in alphabetical order, with x2 before x10."""
    lines: list[tuple[int, str]] = []
    for number, line in source.lines(("#", "%", "//")):
        limits.ROWS.check(len(lines) + 1, source.at(number))
        lines.append((number, re.split(r"\s#", line)[0]))
    forms, places = list[Form](), []
    for number, line in without_labels(lines, source):
        for form in _forms(_OF_SAGE.sub("", line, count=1), place := source.at(number)):
            forms.append(form)
            places.append(place)
    if not forms:
        raise InputError(f"{source.name} holds no equation; give one a line, like x - 2*y = 1")
    limits.ROWS.check(len(forms), source.name)
    names = sorted({name for form in forms for name in form} - {""}, key=_natural_order)
    limits.COLUMNS.check(len(names), source.name)
    source.account["variables"] = brief_list(names, 12)
    rows = [[form.get(name, 0) for name in names] for form in forms]
    offsets = [form.get("", 0) for form in forms]
    yield Matrix(rows, places, len(names), tuple(names)), offsets if any(offsets) else None


def _forms(line: str, place: str) -> Iterator[Form]:
    """For each relation, the greater side less the other, but with the constant on the right.

    In an equation the left side counts as the greater.
    """
    pieces = _RELATION.split(line)
    sides, relations = pieces[::2], pieces[1::2]
    if len(relations) > 1 and {"=", "=="} & {*relations}:
        raise InputError(f"{place}: {brief(line.strip())} has more than one =")
    for side in sides:
        read_form(side, place, parse_number)  # so that an error quotes the user's own text
    differences = [
        "({}) - ({})".format(*(pair[::-1] if relation in _LESS else pair))
        for pair, relation in zip(pairwise(sides), relations)
    ]
    for text in differences or sides:
        form = read_form(text, place, parse_number)
        yield form | {"": negated(form.get("", 0))}


def _natural_order(name: str) -> list[Any]:
    return [
        (len(part), part) if k % 2 else part for k, part in enumerate(re.split("([0-9]+)", name))
    ]
