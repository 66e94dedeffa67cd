"""The orientations of a graph that stay acyclic together with some fixed arcs."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from graywalk.arrangements.graphs.graph import Edge, Graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.parts.part import Part
from graywalk.arrangements.recognition.chain import Copies
from graywalk.errors import InputError, brief


class OrientationsExtending(Part):
    """`_joined` is the graph with the arcs as further edges."""

    is_graphic = True
    _joined: GraphicArrangement
    asked_by = "fixed= (--fixed)"

    def __init__(self, whole: GraphicArrangement, arcs: Sequence[Edge]) -> None:
        known = set(whole.vertices)
        for index, arc in enumerate(arcs):
            for end in set(arc) - known:
                raise InputError(
                    f"fixed arc {index}, {brief(arc)}: {brief(end)} is no vertex of the graph; "
                    "add it to the graph if it is meant"
                )
        self.width, self.columns, self._whole = whole.width, whole.columns, whole
        proper = tuple(arc for arc in arcs if arc[0] != arc[1])
        self.has_no_region = len(proper) < len(arcs)  # a loop is a cycle
        self._joined = GraphicArrangement(Graph(whole.vertices, whole.edges + proper), False)

    @property
    def normals(self) -> Sequence[Vector]:
        return self._joined.normals

    @property
    def copies(self) -> Copies:
        return self._whole.copies

    @property
    def coordinate_names(self) -> Sequence[str]:
        return self._whole.coordinate_names

    @cached_property
    def planes(self) -> list[int]:
        return [*self._whole.planes, *range(self.width, self._joined.width)]

    @cached_property
    def _rule_maker(self) -> Any:
        from graywalk.engine.cones.rules.choice import graph_rule_maker

        ends = self._joined.ends
        return graph_rule_maker([ends[row] for row in self.planes], self._options)

    @cached_property
    def _inspector_maker(self) -> Any:
        return self._joined.orientation_inspector(self.width)
