"""Choose a reader: by `input_format`, then by suffix, then by content."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from graywalk.arrangements.arrangement import Arrangement
from graywalk.arrangements.graphs import FILE_ORDER, Graph
from graywalk.arrangements.matrices import Matrix
from graywalk.errors import InputError, brief
from graywalk.formats import graph6
from graywalk.formats.brackets import read_brackets
from graywalk.formats.dimacs import read_dimacs
from graywalk.formats.edge_lists import read_edge_list
from graywalk.formats.gml import read_gml
from graywalk.formats.graphml import read_graphml
from graywalk.formats.json_matrices import read_json
from graywalk.formats.matrix_tables import COMMENTS, read_matrix_table
from graywalk.formats.options import Options
from graywalk.formats.sized_matrices import (
    NPY_MAGIC,
    looks_like_4ti2,
    read_4ti2,
    read_cdd,
    read_npy,
)
from graywalk.formats.source import Source
from graywalk.formats.tables import is_spreadsheet

if TYPE_CHECKING:
    import networkx

Path = str | os.PathLike[str]
MatrixReader = Callable[[Source], Iterator[tuple[Matrix, Any]]]


def _central(read: Callable[[Source], Matrix]) -> MatrixReader:
    return lambda source: iter([(read(source), None)])


_TABLES = ("csv", "tsv", "whitespace", "xlsx")
MATRIX_FORMATS: dict[str, MatrixReader] = {
    **dict.fromkeys(_TABLES, _central(read_matrix_table)),
    **dict.fromkeys(("json", "polymake"), read_json),
    **dict.fromkeys(("topcom", "python", "macaulay2", "mathematica"), _central(read_brackets)),
    **dict.fromkeys(("cdd", "ine"), lambda source: iter([read_cdd(source)])),
    "4ti2": _central(read_4ti2),
    "npy": _central(read_npy),
}
GRAPH_FORMATS: dict[str, Callable[[Source], Iterator[Graph]]] = {
    **dict.fromkeys(("edgelist", *_TABLES), read_edge_list),
    **dict.fromkeys(("graph6", "sparse6"), graph6.read_graph6),
    **dict.fromkeys(("dimacs", "pace"), read_dimacs),
    "gml": read_gml,
    "graphml": read_graphml,
}
# A suffix that several programs use, such as .dat or .txt, leaves it to the content.
_SUFFIXES = {
    ".csv": "csv", ".tsv": "csv", ".xlsx": "xlsx", ".npy": "npy", ".json": "json",
    ".poly": "polymake", ".ine": "cdd", ".mat": "4ti2", ".m2": "macaulay2", ".g6": "graph6",
    ".s6": "sparse6", ".col": "dimacs", ".clq": "dimacs", ".dimacs": "dimacs", ".gr": "pace",
    ".gml": "gml", ".graphml": "graphml", ".edges": "edgelist", ".edgelist": "edgelist",
}  # fmt: skip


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
) -> Arrangement:
    """The arrangement in a file, or on standard input for `-`. See docs/files.md for the formats.

    With `columns` the normals are the columns, and with `affine` each one's last entry is its
    offset. The other options settle an ambiguous file, as the flags of the same names do.
    """
    source = Source(path, Options(input_format, header, delimiter, decimal, encoding, sheet))
    found = list(islice(arrangements_in(source, columns, affine, tolerance), 2))
    if len(found) > 1:
        raise InputError(f"{source.name} holds several arrangements; put one in a file of its own")
    return found[0]


def read_graphs(
    path: Path,
    *,
    input_format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Iterator["networkx.Graph"]:
    """The graphs in a file, or on standard input for `-`. See docs/files.md for the formats.

    Signs become the attribute `sign`, and a repeated edge makes a `MultiGraph`. Until a graph is
    edited, its orientations keep the file's order of edges.
    """
    source = Source(path, Options(input_format, header, delimiter, None, encoding, sheet))
    return map(_to_networkx, graphs_in(source))


def arrangements_in(
    source: Source, columns: bool, affine: bool, tolerance: float | None
) -> Iterator[Arrangement]:
    name = _format(source, MATRIX_FORMATS, _matrix_format, "an arrangement")
    for matrix, offsets in MATRIX_FORMATS[name](source):
        if offsets is not None and (columns or affine):
            raise InputError(f"{source.name} has its own offsets; leave out --columns and --affine")
        if columns or name == "macaulay2":
            places = [f"{source.name}, column {number + 1}" for number in range(matrix.columns)]
            matrix = Matrix(list(zip(*matrix.rows)), places, len(matrix.rows))
        if affine:
            offsets = [cell for row in matrix.rows for cell in row[-1:]]
            matrix = Matrix(
                [row[:-1] for row in matrix.rows], matrix.places, max(0, matrix.columns - 1)
            )
        yield Arrangement(matrix, offsets, tolerance)


def graphs_in(source: Source) -> Iterator[Graph]:
    """Every edge is a triple, whose sign is None if the file gives none, or text if it is no ±1."""
    return GRAPH_FORMATS[_format(source, GRAPH_FORMATS, _graph_format, "a graph")](source)


def _format(
    source: Source, formats: dict[str, Any], by_content: Callable[[Source], str], kind: str
) -> str:
    name = source.options.input_format or _SUFFIXES.get(source.suffix) or by_content(source)
    if name not in formats:
        raise InputError(
            f"{source.name}: {brief(name)} is no format for {kind}; "
            f"--input-format takes {', '.join(formats)}"
        )
    return name


def _opening(source: Source, comments: tuple[str, ...]) -> str:
    return "\n".join(line.strip()[:1000] for _, line in islice(source.lines(comments), 200))


def _matrix_format(source: Source) -> str:
    if source.data.startswith(NPY_MAGIC):
        return "npy"
    if is_spreadsheet(source):
        return "xlsx"
    opening = _opening(source, (*COMMENTS, "-- "))
    if re.search(r"^begin$", opening, re.MULTILINE):
        return "cdd"
    if re.search(r"\bmatrix[ (\n]*\{", opening):
        return "macaulay2"
    if re.match(r'\[?\s*\{\s*"|\[\s*\[[^]]*"', opening):
        return "json"
    if re.match(r"(?:\w+ *= *)?\{\s*\{", opening):
        raise InputError(
            f"{source.name}: in bare braces the normals may be rows or columns; say which with "
            "--input-format mathematica (rows) or --input-format macaulay2 (columns)"
        )
    if re.match(r"[\w =.(]*\[\s*[\[(\]]", opening):
        return "topcom"
    return "4ti2" if looks_like_4ti2(source) else "csv"


def _graph_format(source: Source) -> str:
    if is_spreadsheet(source):
        return "xlsx"
    opening = _opening(source, ("#", "%"))
    if re.search(r"<graphml[\s>]", opening) or opening.startswith("<?xml"):
        return "graphml"
    if re.search(r"^graph\s*\[", opening, re.MULTILINE):
        return "gml"
    if re.search(r"^p\s+[a-z]+\s+[0-9]+\s+[0-9]+$", opening, re.MULTILINE):
        return "dimacs"
    if opening.startswith(">>") or all(map(graph6.LINE.fullmatch, opening.split("\n"))):
        return "graph6"
    return "edgelist"


def _to_networkx(graph: Graph) -> "networkx.Graph":
    import networkx

    repeats = len({frozenset(edge[:2]) for edge in graph.edges}) < len(graph.edges)
    result = networkx.MultiGraph() if repeats else networkx.Graph()
    result.add_nodes_from(graph.vertices)
    edges = [(u, v, sign if sign in (1, -1) else None) for u, v, sign in graph.edges]
    result.add_edges_from((u, v, {"sign": sign} if sign else {}) for u, v, sign in edges)
    setattr(result, FILE_ORDER, edges)
    return result
