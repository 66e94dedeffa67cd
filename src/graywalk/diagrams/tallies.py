"""How many paths of a diagram have each sum, by dynamic programming from the last layer up."""

from itertools import pairwise

import numpy as np

from graywalk.diagrams import Budget
from graywalk.diagrams.automaton import Integers, runs
from graywalk.diagrams.diagram import Diagram

# Costs, in arcs of a `Budget`, of which one takes about 100 ns.
_A_DENSE_ARC, _A_DENSE_CELL, _A_LONG_CELL, _A_SPARSE_CELL = 10, 0.01, 0.4, 1
_SHARE_OF_A_WIDE_BUDGET = 8  # cells of a layer for each arc that is left, as far as memory goes


def tally(diagram: Diagram, budget: Budget) -> tuple[Integers, Integers]:
    """For a diagram of one lane with some path: the distinct sums in order, and their counts."""
    least, most = ([own[:, 0] for own in sums] for sums in (diagram.least, diagram.most))
    dense = sparse = widest = 0.0
    for place, layer in enumerate(diagram.layers, 1):
        spans, counts = (most[place] - least[place] + 1.0), diagram.counts[place]
        cell = _A_LONG_CELL if diagram.counts[place - 1].dtype.hasobject else _A_DENSE_CELL
        dense += spans[layer.heads].sum() * cell + len(layer.heads) * _A_DENSE_ARC
        sparse += (
            np.minimum(spans, counts.clip(max=1 << 62).astype(float))[layer.heads].sum()
            * _A_SPARSE_CELL
        )
        widest = max(widest, spans.sum(), (most[0] - least[0] + 1.0).sum())
    if dense < sparse and widest < budget.left * _SHARE_OF_A_WIDE_BUDGET:
        budget.spend(dense)
        return _in_arrays(diagram, least, most)
    budget.spend(sparse)
    return _in_lists(diagram)


def _in_arrays(
    diagram: Diagram, least: list[Integers], most: list[Integers]
) -> tuple[Integers, Integers]:
    """Each node has a count for every integer from its least sum to its greatest."""
    below: list[Integers] = [np.ones(1, np.int64)]
    for place, layer in reversed(list(enumerate(diagram.layers))):
        dtype, here = diagram.counts[place].dtype, []
        below = [own.astype(dtype, copy=False) for own in below]
        firsts = (layer.gains[:, 0] + least[place + 1][layer.heads]).tolist()
        heads, ends = layer.heads.tolist(), zip(least[place].tolist(), most[place].tolist())
        for (start, stop), (low, high) in zip(pairwise(layer.starts.tolist()), ends):
            here.append(counts := np.zeros(high - low + 1, dtype))
            for head, first in zip(heads[start:stop], firsts[start:stop]):
                counts[first - low : first - low + len(below[head])] += below[head]
        below = here
    return np.flatnonzero(below[0]) + least[0][0], below[0][below[0] != 0]


def _in_lists(diagram: Diagram) -> tuple[Integers, Integers]:
    """Node v has the `sums` and `counts` from `starts[v]` up to `starts[v + 1]`."""
    starts, sums, counts = np.arange(2), np.zeros(1, np.int64), np.ones(1, np.int64)
    for layer, totals in zip(diagram.layers[::-1], diagram.counts[-2::-1]):
        arcs, at = runs(starts[layer.heads], np.diff(starts)[layer.heads])
        nodes = np.repeat(np.arange(len(totals)), np.diff(layer.starts))[arcs]
        sums = sums[at] + layer.gains[arcs, 0]
        span = int(sums.max()) - int(sums.min()) + 1
        is_wide = span * len(totals) >> 62
        order = (
            np.lexsort((sums, nodes)) if is_wide else np.argsort(nodes * span + (sums - sums.min()))
        )
        sums = sums[order]
        firsts = np.flatnonzero(np.diff(nodes, prepend=-1) | np.diff(sums, prepend=0))
        counts = np.add.reduceat(counts.astype(totals.dtype)[at[order]], firsts)
        starts, sums = np.searchsorted(nodes[firsts], np.arange(len(totals) + 1)), sums[firsts]
    return sums, counts
