"""Jobs for which another tool is the better choice, so that the manual can say by how much."""

from functools import partial

import numpy as np
from measure import baseline, rows, speed

import graywalk as gw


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
