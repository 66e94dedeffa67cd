"""What every part of an arrangement shares."""

from graywalk.arrangements.hyperplanes import WAY_OUT, Hyperplanes
from graywalk.arrangements.linear_algebra.interface import LinearAlgebra
from graywalk.errors import NotSupersolvableError


class Part(Hyperplanes):
    """After the user's `width` rows come those of a polyhedron, on which every region is positive.

    These are the highest planes, so the wanted regions are one subtree of the tree of cones. A row
    that is also a wall of the polyhedron keeps its own plane, which then never splits a cone.
    """

    is_whole = False
    asked_by: str
    """The argument that asks for it, for messages."""
    _joined: Hyperplanes
    """One arrangement of the rows that may cut the polyhedron, and then its own."""

    @property
    def rank(self) -> int:
        return self._joined.rank

    def linear_algebra(self) -> LinearAlgebra:
        """On the rows of `_joined`."""
        return self._joined.linear_algebra()

    @property
    def verdict(self) -> NotSupersolvableError:
        cause = f"with {self.asked_by}, there need be no order of one flip a step"
        return NotSupersolvableError(cause, None, WAY_OUT)
