"""Statistics that are asked for by name."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.code.permutation_form import PermutationForm
from graywalk.engine.output.statistics import distances, statistic
from graywalk.engine.output.streaming import empty_rows
from graywalk.errors import InputError, brief

OfBlock = Callable[[NDArray[Any]], Any]
"""For each row of a block, a number or a row of integers."""


def named_statistic(code: GrayCode, names: str | tuple[str, ...], on_items: bool) -> OfBlock:
    """With `on_items`, a permutation of the user's items is read by the order of the items."""
    if not names:
        raise InputError("give at least one statistic")
    if isinstance(names, tuple):
        return partial(_side_by_side, [named_statistic(code, name, on_items) for name in names])
    family, name = family_of(code), str(names).replace("-", "_")
    form = family.form
    if name not in form.statistics:
        choice = f"choose {', '.join(form.statistics)}, or " * bool(form.statistics)
        raise InputError(
            f"{family} has no statistic {brief(names)}; {choice}give a function of a row"
        )
    if name in form.own_statistics:
        return form.own_statistics[name].of_block
    if isinstance(form, PermutationForm):
        if on_items and form.holds_positions:
            return partial(_of_items, name, _ranks(form.alphabet.symbols))
        return partial(_of_words, name, form.lowest)
    if name != "distance":  # of some elements of a group, which have no flips to follow
        return partial(_of_elements, name, GrayCode(family.unfiltered.base))
    regions = family.unfiltered.regions
    assert regions is not None
    first = regions.hyperplanes.copies.first
    counted = np.equal(first, range(len(first)))
    return partial(_distance, rows_of(code[:1]), counted.view(np.uint8))


def _side_by_side(statistics: list[OfBlock], block: NDArray[Any]) -> NDArray[Any]:
    return np.column_stack([values(block) for values in statistics])


def _of_words(name: str, lowest: int, block: NDArray[Any]) -> Any:
    return statistic(block, name, lowest)


def _of_elements(name: str, whole: GrayCode, block: NDArray[Any]) -> Any:
    group = family_of(whole).group
    assert group is not None
    signs = block if name == "inversions" else list(map(group.heights, block.tolist()))
    return np.count_nonzero(np.less(signs, 0).reshape(len(block), -1), axis=1)


def _ranks(items: Sequence[Any]) -> NDArray[Any]:
    """Each item's place among them when they are sorted."""
    try:
        in_order = sorted(range(len(items)), key=items.__getitem__)
        is_strict = all(items[i] < items[j] for i, j in pairwise(in_order))
    except TypeError:
        is_strict = False
    if not is_strict:
        raise InputError(
            f"a named statistic needs distinct items that can be sorted, not {brief(items)}; "
            'give a function, or on="rows"'
        )
    return np.argsort(in_order)


def _of_items(name: str, ranks: NDArray[Any], block: NDArray[Any]) -> Any:
    words = empty_rows(len(block), block.shape[1], block.dtype)
    words[:] = ranks[block]
    return statistic(words, name, 0)


def _distance(first: NDArray[Any], counted: NDArray[Any], block: NDArray[Any]) -> Any:
    return distances(block, np.broadcast_to(first, block.shape), counted)
