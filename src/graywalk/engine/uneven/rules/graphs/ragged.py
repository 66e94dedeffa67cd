"""Lists of lists, as a kernel takes them."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np


def ragged(lists: Sequence[Sequence[int]]) -> tuple[Any, Any]:
    """Where each list starts and the last one ends, and all their items, with one to spare."""
    starts = np.array([0, *accumulate(map(len, lists))], np.intc)
    return starts, np.array([*chain(*lists), 0], np.intc)
