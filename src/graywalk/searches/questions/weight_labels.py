"""Decide which weight belongs to which item: by its label, by its own value or by its position."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.form import Form
from graywalk.errors import InputError, brief, brief_list, warn
from graywalk.foreign.items import comparable
from graywalk.foreign.tables import Labels
from graywalk.searches.questions.weight_tables import Table

Items = list[list[Any]]
"""Those of each place, or one list for all."""
Places = list[list[int]]
"""For each of those items, where its weight stands."""


def by_position(table: Table, form: Form, on: str | None) -> NDArray[Any]:
    """The cells, so arranged that the position of an item is that of its weight."""
    if form.items_are_places and table.needs_labels and table.cells.ndim > 1:
        table = _with_numbered_columns(table)
    axis = int(form.weighting == "by both" and not form.items_are_places)
    has_labels = table.labels != (None, None)
    is_plain = not has_labels and (on == "rows" or not form.holds_positions)
    if is_plain or table.cells.ndim <= axis:
        return table.cells
    if on == "rows" or not form.items:
        return _by_numbered_keys(table) if table.needs_labels else table.cells
    items = [list(map(comparable, own)) for own in form.items]
    if has_labels and (cells := _by_labels(table, items, axis)) is not None:
        return cells
    if on == "objects" and form.holds_positions:
        return _taken(table.cells, _as_indices(items, table.cells.shape[axis]), axis)
    if (
        on is None
        and form.holds_positions
        and _may_be_indices(items, table.cells.shape[axis], form)
    ):
        warn(
            f"the weights go by the positions of the items {brief(items[0])}, and not by their "
            'values. Give on="objects" to index them by the values, or on="rows" if positions '
            "are meant"
        )
    return table.cells


def _by_labels(table: Table, items: Items, axis: int) -> NDArray[Any] | None:
    """None if neither axis is labelled by the items. The usual one is tried first."""
    for turned in (table, table.transposed()) if table.cells.ndim > 1 else (table,):
        if (places := _places(turned.labels[axis], items)) is not None:
            if turned.needs_labels and axis and _are_positions(turned.labels[0]):
                turned = turned._replace(cells=turned.cells[np.argsort(turned.labels[0] or ())])
            return _taken(turned.cells, places, axis)
    for labels in filter(None, (table.labels[axis], table.labels[1 - axis])):
        missing = [item for own in items for item in own if _places(labels, [[item]]) is None]
        if not table.needs_labels and len(missing) == sum(map(len, items)):
            continue
        if table.needs_labels or not all(isinstance(label, Integral) for label in labels):
            raise InputError(
                f"the weights have no label for {brief_list(missing, 5)}; their labels are "
                f'{brief_list(labels, 8)}. Label each item, or give on="rows" to go by position'
            )
        warn(
            f"the weights go by position, since their labels {brief_list(labels, 8)} are only "
            'some of the items. Give on="rows" if that is meant'
        )
    return None


def _places(labels: Labels, items: Items) -> Places | None:
    """None if some item has no label. A header of text may name items that are numbers."""
    if labels is None:
        return None
    if all(own == labels for own in items):
        return [list(range(len(labels)))] * len(items)
    found: dict[Any, list[int]] = {}
    for place, label in enumerate(labels):
        found.setdefault(label, []).append(place)

    def places_of(item: Any) -> list[int]:
        try:
            return found.get(item) or found.get(str(item), [])
        except TypeError:  # it is not hashable, so no label is like it
            return []

    if not all(places_of(item) for own in items for item in own):
        return None
    for item in (item for own in items for item in own if places_of(item)[1:]):
        raise InputError(f"the weights have the label {brief(item)} twice; give each once")
    return [[places_of(item)[0] for item in own] for own in items]


def _taken(cells: NDArray[Any], places: Places, axis: int) -> NDArray[Any]:
    if len(places) == 1:
        return cells.take(np.array(places[0], np.intp), axis)
    if len(cells) != len(places):
        raise InputError(f"the weights have {len(cells)} rows, for {len(places)} factors")
    taken = np.zeros((len(cells), max(1, *map(len, places)), *cells.shape[2:]), cells.dtype)
    for out, row, own in zip(taken, cells, places):
        out[: len(own)] = row[own]
    return taken


def _are_positions(labels: Labels) -> bool:
    return labels is not None and set(labels) == set(range(len(labels)))


def _with_numbered_columns(table: Table) -> Table:
    """If the keys of the second axis are 0, 1 and so on, they are put in that order."""
    if not _are_positions(labels := table.labels[1]):
        return table
    cells = table.cells.take(np.argsort(labels or ()), 1)
    return table._replace(cells=cells, labels=(table.labels[0], sorted(labels or ())))


def _by_numbered_keys(table: Table) -> NDArray[Any]:
    cells = table.cells
    for axis, labels in enumerate(table.labels):
        if labels is not None and not _are_positions(labels):
            raise InputError(
                f"these weights go by position, so their keys must be 0 to {len(labels) - 1}, and "
                f"not {brief_list(labels, 8)}; or give a list"
            )
        cells = cells if labels is None else cells.take(np.argsort(labels), axis)
    return cells


def _is_index(item: Any, length: int) -> bool:
    return isinstance(item, Integral) and 0 <= int(item) < length


def _as_indices(items: Items, length: int) -> Places:
    for item in (item for own in items for item in own if not _is_index(item, length)):
        raise InputError(
            f'with on="objects" each item is the index of its weight, and {brief(item)} is not '
            f"from 0 to {length - 1}; give weights that are labelled by the items, such as a dict"
        )
    return [list(map(int, own)) for own in items]


def _may_be_indices(items: Items, length: int, form: Form) -> bool:
    """Whether a reader might expect the items' own values to index the weights."""
    everything: Sequence[Any] = [item for own in items for item in own]
    if form.numbers_items_as_they_appear and all(isinstance(x, Integral) for x in everything):
        return everything != sorted(everything)
    return all(_is_index(item, length) for item in everything)
