"""What the objects are called in a picture."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.errors import InputError, brief
from graywalk.orders.plain_changes import PlainChanges

BAR, MINUS = "\N{COMBINING OVERLINE}", "\N{MINUS SIGN}"


def printable(value: object) -> str:
    """Text that any XML reader can take."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value))


def users_names(labels: Any, objects: Iterable[Object]) -> list[str] | None:
    """From a mapping or a function, if `labels` is one. An object may have no name."""
    if isinstance(labels, Mapping):
        names = [labels.get(x) for x in objects]
        if labels and names and all(name is None for name in names):
            raise InputError(f"no key of labels, such as {brief(next(iter(labels)))}, is an object")
    elif callable(labels):
        names = list(map(labels, objects))
    elif labels is None or isinstance(labels, int | np.bool_):
        return None
    else:
        raise TypeError(f"labels must be a bool, a mapping or a function, not {brief(labels)}")
    return ["" if name is None else printable(name) for name in names]


def barred(value: int) -> str:
    """A negative value has a bar, as in the paper."""
    return str(value) if value > 0 else "".join(digit + BAR for digit in str(-value))


def full_name(family: Family, x: Object, row: Sequence[int]) -> str:
    """The text form, but with no quotes around a user's names."""
    if family.base.name == "acyclic_orientations":
        return printable(" ".join(f"{u}->{v}" for u, v in x))
    separator, _, _, joints = family.form.punctuation(False)
    words = family.form.words.spell(row)
    return printable("".join(map(str.__add__, words, joints)) if joints else separator.join(words))


def short_name(family: Family, x: Object, row: Sequence[int]) -> str:
    """A tree or tiling goes by the permutation that it is listed by."""
    if family.bijection is not None:
        row = family.bijection.encode(row) or ()
    elif family.base.name in ("regions", "signed_acyclic_orientations", "reflection_group"):
        return full_name(family, x, row).replace("-", MINUS)
    elif not (isinstance(family.base.order, PlainChanges) and family.base.order.lowest):
        return full_name(family, x, row)
    return ("" if len(row) < 10 else " ").join(map(barred, row))


def hyperplane_name(family: Any, row: int) -> str:
    """An arc, which holds on the positive side, or else the number of the row."""
    if family.name == "acyclic_orientations":
        return printable("{}->{}".format(*family.form.edges[row]))
    return f"H{row}"


def pair_name(family: Family, low: int, high: int) -> str:
    """The side on which `low` stands left of `high`. The middle of the full notation is 0."""
    if family.base.name == "permutations" and 0 in family.form.values:
        return printable("\N{PRECEDES}".join(family.form.words.spell([low - 1, high - 1])))
    return f"{low}\N{PRECEDES}{high}".replace("-", MINUS)
