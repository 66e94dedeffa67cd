"""Check anyone's listing. Nothing here depends on the order in which graywalk lists."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import InputError, brief
from graywalk.progress import Advance


class Verdict(NamedTuple):
    """`fault` is the first one found, if any."""

    objects: int
    fault: str | None = None
    closes: bool = False
    crossings: int = 0
    longest: int = 0


Entry = tuple[int, Callable[[], Object]]
"""A line's number, and a function that reads its object or raises `InputError`."""


def verify(
    code: GrayCode, entries: Iterable[Entry], steps: bool | str, advance: Advance
) -> Verdict:
    family = family_of(code)
    seen: dict[bytes, int] = {}
    first: Sequence[int] = ()
    last, previous, crossings, longest = first, 0, 0, 0
    for number, read in entries:
        advance(1)
        try:
            x = read()
        except InputError as error:
            return Verdict(len(seen), f"line {number} is no object: {error}")
        row = family.find(x)
        if row is None:
            kind = "class's bottom" if family.base is not family else "member"
            fault = f"is no object: {brief(x)} is no {kind} of this family"
        elif (earlier := seen.setdefault(_key(family, row), number)) != number:
            fault = f"repeats line {earlier}: {brief(x)}"
        elif steps is True and previous and not family.order.adjacent(last, row):
            fault = f"is not one flip from line {previous}: {brief(x)}"
        else:
            if steps == "near" and previous and family.geometry is not None:
                step = family.geometry.distance(last, row)
                crossings, longest = crossings + step, max(longest, step)
            first, last, previous = first if previous else row, row, number
            limits.VERIFIED.check(len(seen), "the listing")
            continue
        return Verdict(len(seen), f"line {number} {fault}")
    if family.order.tree.size_up_to(len(seen) + 1) > len(seen):
        rows = (row for block in code.blocks() for row in block.tolist())
        missing = next(row for row in rows if _key(family, row) not in seen)
        where = f"after line {previous}" if seen else "at once"
        of = f" of {brief(code.size)}" if family.order.tree.is_counted else ""
        return Verdict(
            len(seen),
            f"the listing ends {where}, with {len(seen)}{of} objects; "
            f"{brief(family.form.spell(missing))} is missing",
        )
    closes = bool(steps) and len(seen) > 1 and family.order.adjacent(last, first)
    return Verdict(len(seen), None, closes, crossings, longest)


def _key(family: Family, row: Sequence[int]) -> bytes:
    return array(family.order.dtype.char, row).tobytes()
