"""Jobs for which another tool is the better choice, so that the manual can say by how much."""

import math
import runpy
from functools import partial
from itertools import pairwise

import numpy as np
from measure import HERE, as_text, baseline, in_c, rows, speed

import graywalk as gw


def network(sizes):
    """Weights of variance 2 / inputs, and biases of deviation 0.3."""
    rng = np.random.default_rng(0)
    return [
        (rng.normal(0, math.sqrt(2 / n), (m, n)), rng.normal(0, 0.3, m)) for n, m in pairwise(sizes)
    ]


def bent(hidden):
    widths = [len(biases) for _, biases in hidden]
    units = [row for layer in hidden for row in np.column_stack(layer).tolist()]
    return in_c("bent", "", as_text([[hidden[0][0].shape[1], len(hidden)], widths, *units]))


def cases(_):
    from scipy.optimize import linear_sum_assignment

    code = gw.permutations(12)
    yield (
        "all permutations of 12, as arrays",
        partial(rows, code.blocks, code.size),
        "`sjt tile-block 12`",
        partial(baseline, "sjt tile-block 12"),
        "none",
    )
    cost = np.random.default_rng(0).integers(0, 100, (12, 12))
    yield (
        "the cheapest assignment of 12 jobs",
        partial(speed, partial(gw.minimum, code, None, weights=cost, workers=1)),
        "SciPy's `linear_sum_assignment`",
        partial(speed, partial(linear_sum_assignment, cost)),
        "none",
    )
    example = runpy.run_path(str(HERE.parent / "examples" / "relu_regions.py"))
    layers = network([2, 32, 32, 32, 1])

    def by_the_example():
        found = []
        rate = speed(lambda: found.extend(example["linear_regions"](layers)))
        return rate * len(found)

    yield (
        "regions of a 2-32-32-32 network",
        by_the_example,
        "`bent.c`",
        partial(bent, layers[:-1]),
        "none",
    )
