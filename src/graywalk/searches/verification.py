"""Check anyone's listing. No verdict depends on the order in which graywalk lists."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.code.many_indices import indices_of_rows
from graywalk.errors import brief
from graywalk.progress import Advance

_MOST_NUMBERED = 1 << 22  # objects whose line numbers are kept, to name in a fault


class Batch(NamedTuple):
    """Lines' numbers and rows, whose entries are in range, and the fault that ends them, if any."""

    numbers: NDArray[Any]
    rows: NDArray[Any]
    fault: str | None = None


class Verdict(NamedTuple):
    """`fault` is the first one found, if any."""

    objects: int
    fault: str | None = None
    closes: bool = False
    crossings: int = 0
    longest: int = 0


def not_listed(family: Family, x: Object) -> str:
    kind = "class's bottom" if family.base is not family else "member"
    return f"{brief(x)} is no {kind} of this family"


class _Bits:
    """A bit for each object."""

    def __init__(self, family: Family, size: int) -> None:
        self._family, self._size = family, size
        self._seen = np.zeros(size // 8 + 1, np.uint8)
        self._line = np.zeros(size if size <= _MOST_NUMBERED else 0, np.int64)

    def add(self, batch: Batch) -> tuple[int, int | None]:
        """How many rows are new objects, and which line the next repeats, or 0 if not known."""
        indices = indices_of_rows(self._family, batch.rows).astype(np.int64)
        known = indices[: int(np.append(indices < 0, True).argmax())]
        bits = (1 << (known & 7)).astype(np.uint8)
        repeats = self._seen[known >> 3] & bits != 0
        ranks = np.argsort(known, kind="stable")
        repeats[ranks[1:][np.diff(known[ranks]) == 0]] = True
        good = int(np.append(repeats, True).argmax())
        np.add.at(self._seen, known[:good] >> 3, bits[:good])
        if len(self._line):
            self._line[known[:good]] = batch.numbers[:good]
        if good == len(known):
            return good, None
        return good, int(self._line[known[good]]) if len(self._line) else 0

    def first_missing(self) -> Object:
        byte = int((self._seen != 255).argmax())
        bit = (~int(self._seen[byte]) & int(self._seen[byte]) + 1).bit_length() - 1
        return GrayCode(self._family)[8 * byte + bit]


class _Rows:
    """Each row that has come, where an index would be slow to find or there are too many."""

    def __init__(self, family: Family) -> None:
        self._family = family
        self._line: dict[bytes, int] = {}

    def add(self, batch: Batch) -> tuple[int, int | None]:
        for good, (number, row) in enumerate(zip(batch.numbers.tolist(), batch.rows)):
            if not self._family.order.holds(row.tolist()):
                return good, None
            if (earlier := self._line.setdefault(row.tobytes(), number)) != number:
                return good, earlier
        limits.VERIFIED_LINES.check(len(self._line), "the listing")
        return len(batch.rows), None

    def first_missing(self) -> Object:
        rows = (row for block in GrayCode(self._family).blocks() for row in block)
        return self._family.form.decode(
            next(r for r in rows if r.tobytes() not in self._line).tolist()
        )


def verify(
    code: GrayCode, batches: Iterable[Batch], steps: bool | str, advance: Advance
) -> Verdict:
    family = family_of(code)
    order, tree = family.order, family.order.tree
    by_bits = order.has_quick_indices and tree.size <= limits.VERIFIED.most
    seen = _Bits(family, tree.size) if by_bits else _Rows(family)
    first = last = np.empty((0, order.width), order.dtype)
    count = previous = crossings = longest = 0
    for batch in batches:
        advance(len(batch.rows))
        good, earlier = seen.add(batch)
        walk = np.concatenate([last, batch.rows[:good]])
        for k in np.flatnonzero(~order.are_adjacent(walk))[:1].tolist() if steps is True else ():
            numbers = [previous] * len(last) + batch.numbers.tolist()
            x = brief(family.form.decode(walk[k + 1].tolist()))
            return Verdict(
                count, f"line {numbers[k + 1]} is not one flip from line {numbers[k]}: {x}"
            )
        if good < len(batch.rows):
            return Verdict(count, _fault(family, batch, good, earlier))
        if batch.fault is not None:
            return Verdict(count, batch.fault)
        if steps == "near" and family.steps is not None:
            lengths = family.steps.distances(walk[:-1], walk[1:])
            crossings, longest = crossings + int(lengths.sum()), int(lengths.max(initial=longest))
        first, last, count = first if count else walk[:1], walk[-1:], count + good
        previous = int(batch.numbers[-1]) if good else previous
    if tree.size_up_to(count + 1) > count:
        where = f"after line {previous}" if count else "at once"
        of = f" of {brief(code.size)}" if tree.is_counted else ""
        missing = brief(seen.first_missing())
        return Verdict(
            count, f"the listing ends {where}, with {count}{of} objects; {missing} is missing"
        )
    closes = bool(steps) and count > 1 and order.adjacent(last[0].tolist(), first[0].tolist())
    return Verdict(count, None, closes, crossings, longest)


def _fault(family: Family, batch: Batch, k: int, earlier: int | None) -> str:
    x, line = family.form.decode(batch.rows[k].tolist()), f"line {batch.numbers[k]}"
    if earlier is None:
        return f"{line} is no object: {not_listed(family, x)}"
    return f"{line} repeats {f'line {earlier}' if earlier else 'an earlier one'}: {brief(x)}"
