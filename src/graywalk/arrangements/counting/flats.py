"""The flats of an arrangement, each once and in little memory."""

from collections.abc import Iterator
from typing import Any

from graywalk.arrangements.hyperplanes import Hyperplanes

Cuts = dict[int, tuple[list[int], Any]]
"""By its first row, each hyperplane of a restriction: all its rows, and its normal."""


def flats(hyperplanes: Hyperplanes, rank: int | None) -> Iterator[tuple[int, ...]]:
    """A flat is reached only by its least basis, in which each row is the first that is missing."""
    algebra, infinity = hyperplanes.linear_algebra(), hyperplanes.width
    cuts: Cuts = {}
    for row, first in enumerate(hyperplanes.copies.first):
        if first < len(algebra.normals):  # a zero row is no hyperplane
            cuts.setdefault(first, ([], algebra.normals[first]))[0].append(row)

    def restricted(cuts: Cuts, row: int) -> Cuts:
        others = {first: normal for first, (_, normal) in cuts.items() if first != row}
        normals = algebra.project(others, cuts[row][1])
        return {
            min(group)[0]: ([r for first, _ in group for r in cuts[first][0]], normals[group[0][0]])
            for group in algebra.parallel(normals)
        }

    def extensions(flat: list[int], cuts: Cuts, last: int, missing: int) -> Iterator[Any]:
        later = sorted(first for first in cuts if first > last and infinity not in cuts[first][0])
        for row in later[: max(0, len(later) - missing + 1)]:
            yield flat + cuts[row][0], missing > 1 and restricted(cuts, row), row, missing - 1

    for wanted in range(hyperplanes.rank + 1):
        stack: list[Any] = [iter([([], cuts, -1, wanted)])] if rank in (None, wanted) else []
        while stack:
            if (found := next(stack[-1], None)) is None:
                stack.pop()
            elif found[-1]:
                stack.append(extensions(*found))
            else:
                yield tuple(sorted(found[0]))
