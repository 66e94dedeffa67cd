"""The named statistics of the everyday families: each as a kernel, and as terms for a diagram.

They are made with `partial`, since a form may have to travel to another process.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from graywalk.code.extras import Block
from graywalk.code.form import Form, Statistic
from graywalk.diagrams.everyday_statistics import Blocks, Leaves, Nonzero, PairsOfArcs
from graywalk.engine.everyday import statistics


def count_of_nonzero(form: Form) -> Statistic:
    """The size of a set, or the parts of an integer partition."""
    return Statistic(partial(np.count_nonzero, axis=1), partial(Nonzero, length=form.width))


def of_set_partitions(form: Form) -> dict[str, Statistic]:
    def of_arcs(nested: bool) -> Statistic:
        terms = partial(PairsOfArcs, length=form.width, blocks=len(form.values), nested=nested)
        return Statistic(partial(_pairs_of_arcs, nested), terms)

    blocks = Statistic(_blocks, partial(Blocks, length=form.width))
    return {"blocks": blocks, "crossings": of_arcs(False), "nestings": of_arcs(True)}


def leaves(vertices: int, edges: Sequence[tuple[int, int]]) -> Statistic:
    ends = np.array(edges, np.intc).reshape(-1, 2)
    return Statistic(partial(_leaves, ends, vertices), partial(Leaves, edges=edges))


def _blocks(rows: Block) -> Any:
    return rows.max(axis=1, initial=-1).astype(np.int64) + 1


def _pairs_of_arcs(nested: bool, rows: Block) -> Any:
    return statistics.pairs_of_arcs(rows, nested)


def _leaves(ends: Any, vertices: int, rows: Block) -> Any:
    return statistics.leaves(rows, ends, vertices)
