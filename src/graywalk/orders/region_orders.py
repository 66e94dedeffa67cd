"""Which order lists the regions of an arrangement."""

from typing import Any

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.orders.crossings import Crossings
from graywalk.orders.sign_vectors import SignVectors


def order_of_regions(hyperplanes: Hyperplanes, gray: Any) -> SignVectors:
    if gray is True or (hyperplanes.is_whole and hyperplanes.is_supersolvable):
        return Crossings(hyperplanes)
    from graywalk.orders.splits import Splits  # slow to load, and often unused

    return Splits(hyperplanes, near=gray == "near")
