"""What the objects are called in a picture."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.permutation_form import PermutationForm
from graywalk.errors import InputError, brief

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


def full_name(family: Family, row: Sequence[int]) -> str:
    return printable(family.form.caption(row))


def short_name(family: Family, row: Sequence[int]) -> str:
    """A tree or tiling goes by the permutation that it is listed by."""
    form = family.form
    if family.bijection is not None:
        row = family.bijection.encode(row) or ()
    elif not (isinstance(form, PermutationForm) and form.lowest):
        name = full_name(family, row)
        return name.replace("-", MINUS) if form.is_written_in_signs else name
    return ("" if len(row) < 10 else " ").join(map(barred, row))


def word_name(word: Sequence[int], rank: int) -> str:
    """The letters of `code.word`, and e for the identity."""
    return ("" if rank <= 10 else " ").join(map(str, word)) or "e"


def pair_name(family: Family, low: int, high: int) -> str:
    """The side on which `low` stands left of `high`. The middle of the full notation is 0."""
    if isinstance(family.form, PermutationForm) and not family.form.lowest:
        return printable("\N{PRECEDES}".join(family.form.words.decode([low - 1, high - 1])))
    return f"{low}\N{PRECEDES}{high}".replace("-", MINUS)
