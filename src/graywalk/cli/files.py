"""The inputs of the families that read a file."""

import os
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.graphs.graph import Graph, as_graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.named import NAMES, named_arrangement
from graywalk.arrangements.parts.polyhedra import box
from graywalk.cli.choice import Choice, Input
from graywalk.code.gray_code import GrayCode
from graywalk.errors import InputError
from graywalk.formats.graphs.hyperedge_lists import read_hypergraph
from graywalk.formats.graphs.vertex_names import Weight
from graywalk.formats.options import Options
from graywalk.formats.reading import arrangements_in, graphs_in, note_unused_data
from graywalk.formats.source import Source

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


def _polyhedron(path: str, argument: str, choice: Choice) -> Arrangement:
    if not os.path.lexists(path) and (named := _named(path, choice)) is not None:
        return named
    source = _second_source(path, argument, choice)
    found = arrangements_in(source, choice.columns, choice.tolerance)
    return _only_one(found, source, "polyhedron")  # type: ignore[no-any-return]


def _with_box(within: Arrangement | None, choice: Choice, columns: int) -> Arrangement | None:
    """A bound that is one number holds for every coordinate."""
    if choice.box is None:
        return within
    bounds = [text.split(",") for text in choice.box]
    for side, name in zip(bounds, ("LOWER", "UPPER")):
        if len(side) not in (1, columns):
            raise InputError(f"--box: {name} has {len(side)} numbers, for {columns} coordinates")
    made = box(*(side * columns if len(side) == 1 else side for side in bounds))
    if within is None:
        return made
    if (theirs := hyperplanes_of(within).matrix.columns) != columns:
        raise InputError(f"{choice.within} has {theirs} coordinates, and the normals {columns}")
    offsets = [*(within.offsets or [0] * len(within.normals)), *(made.offsets or ())]
    return Arrangement([*within.normals, *made.normals], offsets, choice.tolerance, "keep")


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
    return _arcs(_only_one(graphs_in(source), source, "set of arcs"), source)["edges"]  # type: ignore[no-any-return]


def arrangements(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    within = None if choice.within is None else _polyhedron(choice.within, argument, choice)
    if (named := _named(argument, choice)) is not None:
        found, account = iter([named]), {"format": f"the name {argument}"}
    else:
        account = (source := Source(argument, choice)).account
        found = arrangements_in(source, choice.columns, choice.tolerance)
    for arrangement in found:
        rows = hyperplanes_of(arrangement)
        inside = _with_box(within, choice, rows.matrix.columns)
        code = partial(make, arrangement, within=inside)
        size = {"rows": rows.width, "coordinates": rows.columns - rows.affine}
        yield Input(code, partial(hyperplanes_of, arrangement), account | size)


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
