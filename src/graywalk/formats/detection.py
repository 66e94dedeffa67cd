"""Tell a file's format by its content. A table is what is left, and its reader checks each cell."""

import re
from itertools import islice

from graywalk.errors import InputError
from graywalk.foreign.source import COMMENTS, Source
from graywalk.formats.graphs import adjacency_lists, graph6
from graywalk.formats.graphs.dot import looks_like_dot
from graywalk.formats.graphs.typed_edges import looks_typed
from graywalk.formats.matrices.equations import looks_like_equations
from graywalk.formats.matrices.expression_cells import without_expressions
from graywalk.formats.matrices.printed import looks_printed
from graywalk.formats.matrices.sized import NPY_MAGIC, looks_like_4ti2
from graywalk.formats.tables.table import is_spreadsheet

_UNREAD = {
    rb"MATLAB [0-9]": "a binary MATLAB file; save it with writematrix",
    rb"\x80[\x02-\x05]": "a pickle, which is never opened",
    rb"PAR1": "a Parquet file",
    rb"\x89HDF": "an HDF5 file",
    rb"\xd0\xcf\x11\xe0": "an old Excel file; save it as .xlsx",
    rb"PK\x03\x04(?s:.{26})[^/]{1,80}?\.npy": "an .npz archive; save one array as .npy",
    rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "compressed, and not by gzip; unpack it",
    rb"\s*(?:<\?xml[^>]*>\s*)?<gexf": "GEXF; save it as GraphML",
    rb"\s*(?:<!doctype html|<html|<table)": "HTML",
    rb"\s*\\begin\{": "LaTeX",
    rb"(?:#.*\n)*# type: (?:sparse|diagonal|permutation|complex)": "a special matrix of Octave's",
    rb"% *bip\b": "a bipartite KONECT file, whose two sides share their numbers",
    rb"\xe2\x95[\x99\x9f]": "a drawing in text",
}
_CALL = r"[\w =.:>(,*-]*"


def marked_format(source: Source) -> str | None:
    """A format that says what it is, whatever the suffix."""
    for mark, what in _UNREAD.items():
        if re.match(mark, source.data):
            raise InputError(f"{source.name} cannot be read: it is {what}. See docs/files.md")
    if source.data.startswith(NPY_MAGIC):
        return "npy"
    if is_spreadsheet(source):
        return "xlsx"
    return "matrixmarket" if re.match(r"\s*%+ ?MatrixMarket", source.text, re.I) else None


def _opening(source: Source, comments: tuple[str, ...]) -> str:
    return "\n".join(line.strip()[:100_000] for _, line in islice(source.lines(comments), 200))


def matrix_format(source: Source, suffix_says_table: bool) -> str:
    opening = _opening(source, (*COMMENTS, "-- "))
    if re.search(r"^begin$", opening, re.MULTILINE):
        return "cdd"
    if looks_like_equations(opening):
        return "equations"
    opening = without_expressions(opening)
    if re.search(r"\bmatrix[ (\n]*\{", opening):
        return "macaulay2"
    if re.match(r'\[?\s*\{\s*"|\[\s*\[[^]]*"', opening):
        return "json"
    if re.match(r"(?:\w+ *= *)?\{\s*\{", opening):
        raise InputError(
            f"{source.name}: in bare braces the normals may be rows or columns; say which with "
            "--input-format mathematica (rows) or --input-format macaulay2 (columns)"
        )
    rows = re.search(rf"^{_CALL}\[\s*[\[(\]]|^(?:\[[^],][^]]*\]|\(.*\)),?$", opening, re.MULTILINE)
    if re.search(r";;|\[[^][]*;[^][]*\]", opening) and looks_printed(opening):
        return "printed"
    if looks_printed(opening) or looks_printed(opening + "]") or rows:
        return "brackets" if rows else "printed"
    return "4ti2" if not suffix_says_table and looks_like_4ti2(source) else "csv"


def graph_format(source: Source, suffix_says_table: bool) -> str:
    opening = _opening(source, COMMENTS)
    lines = opening.split("\n")
    if looks_like_dot(source):
        return "dot"
    if re.search(r"<graphml[\s>]", opening) or opening.startswith("<?xml"):
        return "graphml"
    if re.search(r"^graph\s*\[", opening, re.MULTILINE):
        return "gml"
    if re.search(r"^p\s+[a-z]+\s+[0-9]+\s+[0-9]+$", opening, re.MULTILINE):
        return "dimacs"
    if re.search(r"^\*vertices\s", opening, re.MULTILINE | re.I):
        return "pajek"
    if not suffix_says_table and (opening[:2] == ">>" or all(map(graph6.LINE.fullmatch, lines))):
        return "graph6"
    if re.match(r'\[?\s*\{\s*"[^"]*"\s*:', opening):
        return "json"
    if re.match(r"(?:\w+ *= *)?\{\s*[^][{}(),:]+:", opening):
        return "neighbours"
    if adjacency_lists.NETWORKX.match(source.text):
        return "adjlist"
    if looks_typed(opening, source):
        return "typed"
    if all(adjacency_lists.TYPED.fullmatch(line) for line in lines):
        return "adjlist"
    is_table = "\t" in lines[0] or re.search(r"\);\s*\(.*\)(?!;)", lines[0])
    if not is_table and re.match(rf"(?:{_CALL}[\[{{]\s*)?[\[({{][^])}}]*[,\s]", opening):
        return "edgelist" if opening.startswith("[,1]") else "brackets"
    return "metis" if adjacency_lists.looks_like_metis(source) else "edgelist"
