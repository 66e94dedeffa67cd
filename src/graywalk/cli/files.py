"""The inputs of the families that read a file."""

import os
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.graphs.graph import Graph, as_graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.named import NAMES, named_arrangement
from graywalk.cli.choice import Choice, Input
from graywalk.code.gray_code import GrayCode
from graywalk.errors import InputError
from graywalk.formats.graphs.hyperedge_lists import read_hypergraph
from graywalk.formats.graphs.vertex_names import Weight
from graywalk.formats.options import Options
from graywalk.formats.reading import arrangements_in, graphs_in, note_unused_data
from graywalk.formats.source import Source


def _named(argument: str, choice: Choice) -> Arrangement | None:
    """shi:4 or D5, unless a file has that name."""
    name = re.fullmatch(
        r"([A-Za-z]+):([-+]?[0-9]+)|(?:[A-Ia-i]_?[0-9]+(?:\([0-9]+\))?x?)+", argument
    )
    if os.path.lexists(argument) or not (name or argument.lower() in NAMES):
        return None
    for option, default in {**vars(Options()), "columns": False}.items():
        if getattr(choice, option) != default:
            raise InputError(f"--{option.replace('_', '-')} is for files, and {argument} is a name")
    made = (
        named_arrangement(name[1], int(name[2]))
        if name and name[1]
        else named_arrangement(argument)
    )
    return made if choice.tolerance is None else Arrangement(made, None, choice.tolerance)


def arrangements(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    if (named := _named(argument, choice)) is not None:
        found, account = iter([named]), {"format": f"the name {argument}"}
    else:
        account = (source := Source(argument, choice)).account
        found = arrangements_in(source, choice.columns, choice.tolerance)
    for arrangement in found:
        code = partial(make, arrangement)
        rows = hyperplanes_of(arrangement)
        size = {"rows": rows.width, "coordinates": rows.columns - rows.affine}
        yield Input(code, partial(hyperplanes_of, arrangement), account | size)


def graphs(make: Any, signed: bool, argument: str, choice: Choice) -> Iterator[Input]:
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
        return make(plain(graph))  # type: ignore[no-any-return]

    def hyperplanes(graph: Graph) -> Hyperplanes:
        return GraphicArrangement(as_graph(plain(graph), signed), signed)

    for graph in graphs_in(source):
        vertices = {*graph.vertices, *(end for edge in graph.edges for end in edge[:2])}
        size = {"vertices": len(vertices), "edges": len(graph.edges)}
        yield Input(partial(code, graph), partial(hyperplanes, graph), source.account | size)


def hypergraph(make: Any, argument: str, choice: Choice) -> Iterator[Input]:
    nodes, edges = read_hypergraph(source := Source(argument, choice))
    size = {"vertices": len(set(nodes).union(*edges)), "edges": len(edges)}
    yield Input(partial(make, {"nodes": nodes, "edges": edges}), None, source.account | size)
