"""The named statistics of the everyday families: each as a kernel, and as terms for a diagram."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from graywalk.code.extras import Block
from graywalk.code.form import Form, Statistic
from graywalk.diagrams.everyday_statistics import Blocks, Leaves, PairsOfArcs
from graywalk.diagrams.terms import ByPlace
from graywalk.engine.everyday import statistics


def count_of_nonzero(form: Form) -> Statistic:
    """The size of a set, or the parts of an integer partition."""
    return Statistic(
        partial(np.count_nonzero, axis=1),
        lambda lanes: ByPlace((np.array(form.values) != 0)[None, :, None] * lanes, form.width),
    )


def _blocks(rows: Block) -> Any:
    return rows.max(axis=1, initial=-1).astype(np.int64) + 1


def of_set_partitions(form: Form) -> dict[str, Statistic]:
    def of_arcs(nested: bool) -> Statistic:
        return Statistic(
            partial(_pairs_of_arcs, nested),
            lambda lanes: PairsOfArcs(lanes[None], form.width, len(form.values), nested),
        )

    blocks = Statistic(_blocks, lambda lanes: Blocks(lanes[None], form.width))
    return {"blocks": blocks, "crossings": of_arcs(False), "nestings": of_arcs(True)}


def _pairs_of_arcs(nested: bool, rows: Block) -> Any:
    return statistics.pairs_of_arcs(rows, nested)


def leaves(vertices: int, edges: Sequence[tuple[int, int]]) -> Statistic:
    ends = np.array(edges, np.intc).reshape(-1, 2)
    return Statistic(partial(_leaves, ends, vertices), lambda lanes: Leaves(lanes[None], edges))


def _leaves(ends: Any, vertices: int, rows: Block) -> Any:
    return statistics.leaves(rows, ends, vertices)
