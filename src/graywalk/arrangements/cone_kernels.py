"""The kernels that list the regions of an arrangement, and find their points and walls."""

from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from graywalk.arrangements.normals import Normals
from graywalk.arrangements.recognition.chain import Chain

if TYPE_CHECKING:
    from graywalk.arrangements.linear_algebra.echelon import Echelon
    from graywalk.engine.options import Options


class ConeKernels(Normals):
    def wall_column(self, plane: int) -> int:
        """The user's row that is named if this one of `planes` is a wall, or -1."""
        return plane if plane < self.width else -1

    def new_inspector(self) -> Any:
        """A kernel that finds the points and walls of blocks of regions, for one thread."""
        return self._inspector_maker()

    @cached_property
    def _inspector_maker(self) -> Any:
        from graywalk.arrangements.inspector_set_up import inspector_maker

        if self.is_whole and isinstance(self.verdict, Chain):
            # The zigzag order changes the highest block most often, and the tree its lowest planes.
            planes = [row for block in self.verdict.blocks[::-1] for row in block]
            return inspector_maker(self, planes, self.echelon_of, self._options)
        return inspector_maker(self, self.planes, lambda _: self.echelon, self._options)

    @property
    def is_inspected_on_its_tree(self) -> bool:
        """Whether that kernel has the splits of `new_rule`, so that one walk can serve both."""
        has_a_chain = self.is_whole and isinstance(self.verdict, Chain)
        return bool(self.planes) and not (self.is_graphic or has_a_chain)

    @property
    def rows_to_test(self) -> list[int]:
        """If a point has a region's signs on these rows of the cone, it has them on all."""
        return [row for row, normal in enumerate(self.normals) if normal]

    @property
    def forced(self) -> int:
        """How many of the last `planes` are positive on every region."""
        return sum(plane >= self.width for plane in self.planes)

    def new_rule(self) -> Any:
        """A rule for the tree of cones."""
        rule = self._rule_maker()
        if not self._options.checked:
            return rule
        from graywalk.engine.cones.rules.checked import CheckedRule

        return CheckedRule(rule, partial(self.echelon.has_point, suspects=()))

    @cached_property
    def _options(self) -> "Options":
        from graywalk.engine import options

        return options.current()

    @cached_property
    def _rule_maker(self) -> Any:
        from graywalk.engine.cones.rules.choice import rule_maker

        return rule_maker(self._echelon_for_listing, self._options, self.forced)

    @property
    def _echelon_for_listing(self) -> "Echelon":
        return self.echelon
