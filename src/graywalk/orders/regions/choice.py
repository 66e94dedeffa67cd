"""Which order lists the regions of an arrangement."""

from graywalk.arguments import Gray
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.orders.regions.crossings import Crossings
from graywalk.orders.regions.sign_vectors import SignVectors


def order_of_regions(hyperplanes: Hyperplanes, gray: Gray) -> SignVectors:
    if gray is True or (hyperplanes.is_whole and hyperplanes.is_supersolvable):
        return Crossings(hyperplanes)
    from graywalk.orders.regions.splits import Splits  # slow to load, and often unused

    return Splits(hyperplanes, near=gray == "near")
