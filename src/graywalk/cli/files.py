"""The inputs of the families that read a file."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.graphs.graph import Graph, as_graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.named import NAMES, named_arrangement
from graywalk.arrangements.parts.boxes import box
from graywalk.arrangements.parts.polyhedra import DOMINANT, intersection
from graywalk.cli.choice import Choice, Input
from graywalk.code.gray_code import GrayCode
from graywalk.errors import InputError
from graywalk.foreign.file_options import Options
from graywalk.foreign.source import Source
from graywalk.formats.graphs.hyperedge_lists import read_hypergraph
from graywalk.formats.graphs.vertex_names import Weight
from graywalk.formats.reading import (
    arrangements_in,
    box_in,
    drop_a_foreign_format,
    graphs_in,
    has_its_own_offsets,
    note_unused_data,
)

_TYPE = r"(?:[A-Ia-i]_?[0-9]+(?:\([0-9]+\))?x?)+"


def _named(argument: str, choice: Choice) -> Arrangement | None:
    """shi:4, shi:B3 or D5, unless a file has that name."""
    name = re.fullmatch(rf"([A-Za-z]+):(?:([-+]?[0-9]+)|({_TYPE}))|{_TYPE}", argument)
    if os.path.lexists(argument) or not (name or argument.lower() in NAMES):
        return None
    for option, default in {**vars(Options()), "columns": False}.items():
        if getattr(choice, option) != default and choice.within is None:
            raise InputError(f"--{option.replace('_', '-')} is for files, and {argument} is a name")
    made = (
        named_arrangement(name[1], name[3] or int(name[2]))
        if name and name[1]
        else named_arrangement(argument)
    )
    return made if choice.tolerance is None else Arrangement(made, None, choice.tolerance)


def _only_one(found: Iterator[Any], source: Source, what: str) -> Any:
    if len(opening := list(islice(found, 2))) != 1:
        raise InputError(f"{source.name} must hold just one {what}")
    return opening[0]


def _second_source(path: str, argument: str, choice: Choice, is_directed: bool = False) -> Source:
    if path == argument == "-":
        raise InputError("only one of the files can be standard input")
    return Source(path, choice, is_directed)


class _Within:
    """The polyhedron of --within, --box and --closed. Its file is read once."""

    def __init__(self, argument: str, choice: Choice) -> None:
        self._choice, self._named, self.source = choice, None, None
        if (path := choice.within) is not None and not os.path.lexists(path):
            self._named = path if path == DOMINANT else _named(path, choice)
        if path is not None and self._named is None:
            self.source = _second_source(path, argument, choice)
            drop_a_foreign_format(self.source)

    def around(self, arrangement: Arrangement) -> Arrangement | None:
        choice, matrix = self._choice, hyperplanes_of(arrangement).matrix
        parts: list[Any] = [] if self._named is None else [self._named]
        bounds = self.source and box_in(self.source, choice.closed, matrix.names)
        if choice.closed and not (bounds or choice.box):
            raise InputError("--closed is for --box, or for a table of bounds as --within")
        if self.source is not None:
            self.source.shared_header = matrix.names
            found = arrangements_in(self.source, choice.columns, choice.tolerance)
            parts.append(bounds or _only_one(found, self.source, "polyhedron"))
        if choice.box is not None:
            parts.append(_box(choice, matrix.columns))
        return intersection(parts, arrangement, choice.tolerance) if parts else None


def _box(choice: Choice, columns: int) -> Arrangement:
    """A bound that is one number holds for every coordinate."""
    lower, upper = (text.split(",") for text in choice.box or ())
    for side, name in ((lower, "LOWER"), (upper, "UPPER")):
        if len(side) not in (1, columns):
            raise InputError(f"--box: {name} has {len(side)} numbers, for {columns} coordinates")
    lower, upper = (side * columns if len(side) == 1 else side for side in (lower, upper))
    return box(lower, upper, choice.closed)


def _arcs(graph: Graph, source: Source) -> dict[str, Any]:
    note_unused_data(graph, source, signs_too=True)
    return {"nodes": graph.vertices, "edges": [edge[:2] for edge in graph.edges]}


def _size(graph: Graph) -> dict[str, int]:
    vertices = {*graph.vertices, *(end for edge in graph.edges for end in edge[:2])}
    return {"vertices": len(vertices), "edges": len(graph.edges)}


def relations(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    source = Source(argument, choice, is_directed=True)
    for graph in graphs_in(source):
        yield Input(partial(make, _arcs(graph, source)), None, source.account | _size(graph))


def _fixed_arcs(path: str, argument: str, choice: Choice) -> list[tuple[Any, Any]]:
    """The options that settle the graph's file say nothing about this one."""
    source = _second_source(path, argument, Choice(encoding=choice.encoding), is_directed=True)
    source.needs_arcs = True
    return _arcs(_only_one(graphs_in(source), source, "set of arcs"), source)["edges"]  # type: ignore[no-any-return]


def arrangements(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    within = _Within(argument, choice)
    if (named := _named(argument, choice)) is not None:
        found, account = iter([named]), {"format": f"the name {argument}"}
    else:
        account = (source := Source(argument, choice)).account
        columns = choice.columns
        if within.source and has_its_own_offsets(source) and not has_its_own_offsets(within.source):
            # Such options were meant for the other file.
            source.options, columns = replace(choice, affine=False), False
        found = arrangements_in(source, columns, choice.tolerance)
    for arrangement in found:
        rows = hyperplanes_of(arrangement)
        code = partial(make, arrangement, within=within.around(arrangement))
        size = {"rows": rows.width, "coordinates": rows.columns - rows.affine}
        yield Input(code, partial(hyperplanes_of, arrangement), account | size)


def network(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    from graywalk.networks.readers import steps_in

    steps = steps_in(source := Source(argument, choice))
    within = _Within(argument, replace(choice, input_format=None))
    if choice.within == DOMINANT:
        raise InputError("--within dominant is for arrangements; give a box or a file")
    polyhedron = within.around(Arrangement(Matrix([], [], steps.inputs)))
    yield Input(partial(make, steps, polyhedron), None, source.account | {"inputs": steps.inputs})


def graphs(make: Any, signed: bool, argument: str, choice: Choice) -> Iterator[Input]:
    fixed = None if choice.fixed is None else _fixed_arcs(choice.fixed, argument, choice)
    source = Source(argument, choice)

    def plain(graph: Graph) -> dict[str, Any]:
        if not signed:
            if any(sign == -1 and not isinstance(sign, Weight) for _, _, sign in graph.edges):
                raise InputError(
                    "the graph has negative edges; use signed-acyclic-orientations, or call their "
                    "column weight if they are no signs"
                )
            note_unused_data(graph, source, signs_too=True)
        return {"nodes": graph.vertices, "edges": [edge[: 2 + signed] for edge in graph.edges]}

    def code(graph: Graph) -> GrayCode:
        if fixed is None:
            return make(plain(graph))  # type: ignore[no-any-return]
        # Names are integers only if all in their own file are, so they are matched as text.
        vertex = {str(v): v for v in (*graph.vertices, *(v for e in graph.edges for v in e[:2]))}
        arcs = [[vertex.get(str(end), end) for end in arc] for arc in fixed]
        return make(plain(graph), fixed=arcs)  # type: ignore[no-any-return]

    def hyperplanes(graph: Graph) -> Hyperplanes:
        return GraphicArrangement(as_graph(plain(graph), signed), signed)

    for graph in graphs_in(source):
        account = source.account | _size(graph)
        yield Input(partial(code, graph), partial(hyperplanes, graph), account)


def hypergraph(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    nodes, edges = read_hypergraph(source := Source(argument, choice))
    size = {"vertices": len(set(nodes).union(*edges)), "edges": len(edges)}
    yield Input(partial(make, {"nodes": nodes, "edges": edges}), None, source.account | size)
