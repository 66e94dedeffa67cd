"""What every source of hyperplanes offers to the families that list its regions."""

from graywalk.arrangements.cone_kernels import ConeKernels
from graywalk.arrangements.normals import WAY_OUT as WAY_OUT
from graywalk.arrangements.region_counts import RegionCounts


class Hyperplanes(RegionCounts, ConeKernels):
    """A subclass gives the abstract methods of `Normals`, and the rest follows."""
