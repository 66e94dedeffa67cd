"""Statistics that are asked for by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode, family_of
from graywalk.engine.output.statistics import NAMES, distances, statistic
from graywalk.errors import InputError, brief

Values = Callable[[NDArray[Any]], Any]
"""For each row of a block, a number or a row of integers."""


def named_statistic(code: GrayCode, names: str | tuple[str, ...]) -> Values:
    if not names:
        raise InputError("give at least one statistic")
    if isinstance(names, tuple):
        return partial(_side_by_side, [named_statistic(code, name) for name in names])
    family, name = family_of(code), str(names).replace("-", "_")
    of_words = family.base.name in ("permutations", "signed_permutations", "zigzag")
    known = NAMES if of_words else ("distance",) * (family.geometry is not None)
    if name not in known:
        choice = f"choose {', '.join(known)}, or " * bool(known)
        raise InputError(
            f"{family} has no statistic {brief(names)}; {choice}give a function of a row"
        )
    if of_words:
        return partial(
            _of_words, name, int(0 not in family.form.values or -1 in family.form.values)
        )
    geometry: Any = family.geometry
    first = geometry.hyperplanes.copies.first
    counted = np.equal(first, range(len(first)))
    return partial(_distance, np.asarray(code[:1]), counted.view(np.uint8))


def _side_by_side(statistics: list[Values], block: NDArray[Any]) -> NDArray[Any]:
    return np.column_stack([values(block) for values in statistics])


def _of_words(name: str, lowest: int, block: NDArray[Any]) -> Any:
    return statistic(block, name, lowest)


def _distance(first: NDArray[Any], counted: NDArray[Any], block: NDArray[Any]) -> Any:
    return distances(block, np.broadcast_to(first, block.shape), counted)
