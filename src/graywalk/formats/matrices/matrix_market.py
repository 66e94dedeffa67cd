"""Matrix Market. SciPy's reader rounds long numbers and passes over what follows an entry."""

from collections.abc import Iterator
from decimal import MAX_PREC, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.numbers import parse_number
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source, count
from graywalk.formats.graphs.adjacency_matrices import Entries, graph_of_entries

_KINDS = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric"),
)


def read_market_matrix(source: Source) -> Matrix:
    height, width, entries = _entries(source, limits.ROWS, limits.COLUMNS)
    rows = [[entries.get((i, j), 0) for j in range(width)] for i in range(height)]
    return Matrix(rows, [f"{source.name}, row {i + 1}" for i in range(height)], width)


def read_market_graph(source: Source) -> Iterator[Graph]:
    height, width, entries = _entries(source, limits.VERTICES, limits.VERTICES)
    if height != width:
        raise InputError(f"{source.name} is {height} by {width}, so it is no adjacency matrix")
    yield graph_of_entries([str(k + 1) for k in range(height)], entries, source)


def _sum(earlier: Any, value: Any) -> Any:
    """Exactly. A sum of decimals stays a decimal, which marks that it may be rounded."""
    if earlier is None:
        return value
    if Fraction in (type(earlier), type(value)):
        return Fraction(earlier) + Fraction(value)
    with localcontext(Context(MAX_PREC)):
        return earlier + value


def _entries(source: Source, rows: limits.Limit, columns: limits.Limit) -> tuple[int, int, Entries]:
    banner = source.text.lstrip().partition("\n")[0].lower().split()[1:]
    if len(banner) != 4 or any(word not in kinds for word, kinds in zip(banner, _KINDS)):
        raise InputError(f"{source.at(1)}: {brief(' '.join(banner))} is no real matrix")
    _, layout, field, symmetry = banner
    sparse, skew = layout == "coordinate", symmetry == "skew-symmetric"
    lines = [(source.at(number), line.split()) for number, line in source.lines(("%",))]
    if not lines or len(lines[0][1]) != 2 + sparse:
        raise InputError(f"{source.name} lacks the line that gives its size")
    place, size = lines.pop(0)
    height, width = count(size[0], place, rows), count(size[1], place, columns)
    if symmetry != "general" and height != width:
        raise InputError(f"{place}: a {symmetry} matrix must be square")
    dense = height * width if symmetry == "general" else height * (height + 1 - 2 * skew) // 2
    if len(lines) != (announced := count(size[2], place, limits.EDGES) if sparse else dense):
        raise InputError(f"{place} announces {announced} entries, but {len(lines)} follow")
    in_turn = (
        (i, j)
        for j in range(width)
        for i in range(0 if symmetry == "general" else j + skew, height)
    )
    entries: Entries = {}
    for place, words in lines:
        if len(words) != 2 * sparse + (field != "pattern"):
            raise InputError(f"{place}: {brief(' '.join(words))} is no entry of a {field} matrix")
        i, j = (
            (count(w, place, limits.VERTICES) - 1 for w in words[:2]) if sparse else next(in_turn)
        )
        if not (0 <= i < height and 0 <= j < width):
            raise InputError(f"{place}: this entry is outside the matrix")
        if (i, j) in entries:
            source.note(f"{source.name}: entries that are given twice are added up, as in SciPy")
        value = 1 if field == "pattern" else parse_number(words[-1], place)
        entries[i, j] = _sum(entries.get((i, j)), value)
        if symmetry != "general" and i != j:
            negated = value.copy_negate() if isinstance(value, Decimal) else -value
            entries[j, i] = _sum(entries.get((j, i)), negated if skew else value)
    source.account["format"] += f", {layout} {field} {symmetry}"
    return height, width, {at: value for at, value in entries.items() if value}
