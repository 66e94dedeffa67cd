"""Choose a reader: by `input_format`, then by suffix, then by content."""

import dataclasses
import os
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from graywalk.arrangements.arrangement import Arrangement, keeps
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.matrices import Matrix
from graywalk.errors import InputError, brief
from graywalk.foreign.file_options import Options
from graywalk.foreign.graphs import FILE_HAS_ARCS, FILE_ORDER
from graywalk.foreign.source import Source
from graywalk.formats import detection
from graywalk.formats.graphs import adjacency_lists, listed_graphs
from graywalk.formats.graphs.dimacs import read_dimacs
from graywalk.formats.graphs.edge_lists import graph_of_table, read_edge_list
from graywalk.formats.graphs.gml import read_gml
from graywalk.formats.graphs.graph6 import read_graph6
from graywalk.formats.graphs.graphml import read_graphml
from graywalk.formats.graphs.pajek import read_pajek
from graywalk.formats.graphs.typed_edges import read_typed_edges
from graywalk.formats.matrices import matrix_market
from graywalk.formats.matrices.bounds import read_bounds
from graywalk.formats.matrices.brackets import read_brackets
from graywalk.formats.matrices.equations import read_equations
from graywalk.formats.matrices.json_matrices import read_json
from graywalk.formats.matrices.printed import read_printed
from graywalk.formats.matrices.sized import read_4ti2, read_cdd, read_npy
from graywalk.formats.matrices.tables import read_matrix_table
from graywalk.formats.tables.table import Row, Table
from graywalk.public import public

if TYPE_CHECKING:
    import networkx

Path = str | os.PathLike[str]
MatrixReader = Callable[[Source], Iterator[tuple[Matrix, Any]]]


def _central(read: Callable[[Source], Matrix]) -> MatrixReader:
    return lambda source: iter([(read(source), None)])


def _npy_graph(source: Source) -> Iterator[Graph]:
    matrix = read_npy(source)
    rows = [Row(i, list(map(str, row)), len(row), "") for i, row in enumerate(matrix.rows)]
    yield graph_of_table(Table(rows, [], "", f"{source.name}, row"), source.without_header())


_TABLES = ("csv", "tsv", "whitespace", "xlsx")
_BRACKETS = ("brackets", "topcom", "python", "sage", "gap", "macaulay2", "mathematica")
_WITH_OFFSETS = ("cdd", "ine", "equations")
MATRIX_FORMATS: dict[str, MatrixReader] = {
    **dict.fromkeys(_TABLES, _central(read_matrix_table)),
    **dict.fromkeys(("json", "polymake"), read_json),
    **dict.fromkeys(_BRACKETS, _central(read_brackets)),
    **dict.fromkeys(("printed", "matlab", "julia"), _central(read_printed)),
    "matrixmarket": _central(matrix_market.read_market_matrix),
    **dict.fromkeys(("cdd", "ine"), lambda source: iter([read_cdd(source)])),
    "equations": read_equations,
    "4ti2": _central(read_4ti2),
    "npy": _central(read_npy),
}
GRAPH_FORMATS: dict[str, Callable[[Source], Iterator[Graph]]] = {
    **dict.fromkeys(("edgelist", "adjacency", *_TABLES), read_edge_list),
    **dict.fromkeys(("graph6", "sparse6"), read_graph6),
    **dict.fromkeys(("dimacs", "pace"), read_dimacs),
    "gml": read_gml,
    "graphml": read_graphml,
    "pajek": read_pajek,
    "matrixmarket": matrix_market.read_market_graph,
    "metis": adjacency_lists.read_metis,
    "adjlist": adjacency_lists.read_adjacency_list,
    **dict.fromkeys(("typed", "dot"), read_typed_edges),
    "brackets": listed_graphs.read_pairs,
    "neighbours": listed_graphs.read_neighbours,
    "json": listed_graphs.read_json_graph,
    "npy": _npy_graph,
}
# A suffix that several programs use, such as .dat or .txt, leaves it to the content.
_SUFFIXES = {
    ".csv": "csv", ".tsv": "csv", ".xlsx": "xlsx", ".npy": "npy", ".json": "json",
    ".poly": "polymake", ".ine": "cdd", ".mat": "4ti2", ".m2": "macaulay2", ".g6": "graph6",
    ".s6": "sparse6", ".col": "dimacs", ".clq": "dimacs", ".dimacs": "dimacs", ".gr": "pace",
    ".gml": "gml", ".graphml": "graphml", ".edges": "edgelist", ".edgelist": "edgelist",
    ".metis": "metis", ".adjlist": "adjlist", ".gv": "dot",
}  # fmt: skip


@public
def read_arrangement(
    path: Path,
    *,
    columns: bool = False,
    affine: bool = False,
    tolerance: float | None = None,
    input_format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    zero_rows: str = "refuse",
) -> Arrangement:
    """The arrangement in a file. docs/files.md lists the formats.

    Args:
        path: The file, or "-" for standard input.
        columns: Whether the normals are the columns.
        affine: Whether the last entry of each normal is its offset.
        tolerance, zero_rows: As for `Arrangement`.
        input_format: The format, if the suffix and the content do not tell it.
        header: Whether the first row is a header, if that is unclear.
        delimiter: The character between cells, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        encoding: The text encoding, such as "cp1251".
        sheet: The sheet of a spreadsheet.

    Returns:
        An `Arrangement`.

    Raises:
        InputError: If the file cannot be read, or any part of it is not understood.

    >>> read_arrangement("examples/forty_regions.csv")
    <Arrangement of 8 rows in R^3>
    """
    options = Options(
        input_format, header, delimiter, decimal, encoding, sheet, affine, keeps(zero_rows)
    )
    source = Source(path, options)
    found = list(islice(arrangements_in(source, columns, tolerance), 2))
    if len(found) > 1:
        raise InputError(f"{source.name} holds several arrangements; put one in a file of its own")
    return found[0]


@public
def read_graphs(
    path: Path,
    *,
    input_format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Iterator["networkx.Graph"]:
    """The graphs in a file. docs/files.md lists the formats.

    Args:
        path: The file, or "-" for standard input.
        input_format: The format, if the suffix and the content do not tell it.
        header: Whether the first row is a header, if that is unclear.
        delimiter: The character between cells, or "tab" or "space".
        encoding: The text encoding, such as "cp1251".
        sheet: The sheet of a spreadsheet.

    Returns:
        An iterator of networkx graphs. Signs become the attribute `sign`, and a repeated edge makes
        a `MultiGraph`. Until a graph is edited, its orientations keep the file's order of edges.

    Raises:
        InputError: If the file cannot be read, or any part of it is not understood.

    >>> [list(graph.edges) for graph in read_graphs("examples/path.txt")]
    [[(1, 2), (2, 3)]]
    """
    source = Source(path, Options(input_format, header, delimiter, None, encoding, sheet))
    return (_to_networkx(graph, source) for graph in graphs_in(source))


def arrangements_in(
    source: Source, columns: bool, tolerance: float | None
) -> Iterator[Arrangement]:
    name = _format(source, MATRIX_FORMATS, detection.matrix_format, "an arrangement")
    for matrix, offsets in MATRIX_FORMATS[name](source):
        has_offsets, affine = offsets is not None or name in _WITH_OFFSETS, source.options.affine
        if has_offsets and source.shared_header is not None:
            columns = affine = False  # they were meant for the other file
        elif has_offsets and (columns or affine):
            raise InputError(f"{source.name} has its own offsets; leave out --columns and --affine")
        if columns or name == "macaulay2":
            source.account["normals"] = "the columns"
            places = [f"{source.name}, column {number + 1}" for number in range(matrix.columns)]
            matrix = Matrix(list(zip(*matrix.rows)), places, len(matrix.rows))
        if affine:
            source.account["offsets"] = "the last entries"
            offsets = [cell for row in matrix.rows for cell in row[-1:]]
            rows, width = [row[:-1] for row in matrix.rows], max(0, matrix.columns - 1)
            matrix = Matrix(rows, matrix.places, width, matrix.names[:-1])
        zero_rows = "keep" if source.options.keep_zero_rows else "refuse"
        yield Arrangement(matrix, offsets, tolerance, zero_rows)


def weights_in(source: Source) -> Matrix:
    """One table of numbers, whose columns may have any names."""
    source.has_coordinates = False
    name = _format(source, MATRIX_FORMATS, detection.matrix_format, "weights")
    found = list(islice(MATRIX_FORMATS[name](source), 2))
    if len(found) != 1 or name in _WITH_OFFSETS or found[0][1] is not None:
        raise InputError(f"{source.name} must hold one table of weights, and nothing else")
    return found[0][0]


def has_its_own_offsets(source: Source) -> bool:
    """Whether its format says which numbers are offsets, so that no option can."""
    return (
        _format(source, MATRIX_FORMATS, detection.matrix_format, "an arrangement") in _WITH_OFFSETS
    )


def box_in(source: Source, closed: bool, coordinates: tuple[str, ...]) -> Arrangement | None:
    """If it is a table of lower and upper bounds."""
    name = _format(source, MATRIX_FORMATS, detection.matrix_format, "an arrangement")
    return read_bounds(source, closed, coordinates) if name in _TABLES else None


def drop_a_foreign_format(source: Source) -> None:
    """Its own suffix outweighs an `--input-format` that may have been meant for another file."""
    asked, own = source.options.input_format, _SUFFIXES.get(source.suffix)
    if asked and own in MATRIX_FORMATS and MATRIX_FORMATS.get(asked) is not MATRIX_FORMATS[own]:
        source.options = dataclasses.replace(source.options, input_format=None)


def graphs_in(source: Source) -> Iterator[Graph]:
    """Every edge is a triple, whose sign is None if the file gives none, or text if it is no ±1."""
    name = _format(source, GRAPH_FORMATS, detection.graph_format, "a graph")
    if source.is_directed and name in ("graph6", "sparse6", "metis"):
        raise InputError(f"{source.name} is {name}, which has no directions; give one pair a line")
    return GRAPH_FORMATS[name](source)


def _format(
    source: Source, formats: dict[str, Any], by_content: Callable[[Source, bool], str], kind: str
) -> str:
    name = source.options.input_format or detection.marked_format(source)
    name = name or _SUFFIXES.get(source.suffix)
    # People put all sorts of text under the suffix of a table.
    if not source.options.input_format and (name in (None, "csv", "edgelist")):
        name = "csv" if source.options.delimiter and name else by_content(source, bool(name))
    if name not in formats:
        raise InputError(
            f"{source.name}: {brief(name)} is no format for {kind}; "
            f"--input-format takes {', '.join(formats)}"
        )
    source.account["format"] = name
    return name


def note_unused_data(graph: Graph, source: Source, signs_too: bool) -> None:
    """What a third column holds is used only as the signs of a signed graph."""
    if any(isinstance(data, str) or (signs_too and data) for _, _, data in graph.edges):
        source.note(f"{source.name}: the edges' weights or other data are not used")


def _to_networkx(graph: Graph, source: Source) -> "networkx.Graph":
    import networkx

    note_unused_data(graph, source, signs_too=False)
    repeats = len({frozenset(edge[:2]) for edge in graph.edges}) < len(graph.edges)
    result = networkx.MultiGraph() if repeats else networkx.Graph()
    result.add_nodes_from(graph.vertices)
    edges = [(u, v, int(sign) if sign in (1, -1) else None) for u, v, sign in graph.edges]
    result.add_edges_from((u, v, {"sign": sign} if sign else {}) for u, v, sign in edges)
    setattr(result, FILE_ORDER, edges)
    setattr(result, FILE_HAS_ARCS, source.has_only_arcs)
    return result
