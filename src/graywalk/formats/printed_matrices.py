"""Matrices as MATLAB, Octave and Julia print them, and as one types them there: [1 0; 0 1]."""

import re

from graywalk import limits
from graywalk.arrangements.matrices import Matrix, checked_matrix
from graywalk.errors import InputError, brief
from graywalk.formats.brackets import check_words, plain_numbers
from graywalk.formats.source import Source

JULIA = re.compile(r"\A\s*([0-9]{1,9})[x\u00d7]([0-9]{1,9}) [A-Za-z].*:\n")
COLUMNS = re.compile(
    r"^\s*Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?\s*$", re.MULTILINE
)
FACTOR = re.compile(r"^\s*1\.0e([-+][0-9]{1,3}) \*\s*$", re.MULTILINE)
NAMED = re.compile(r"\A\w+ =\n[-+ 0-9]")
LITERAL = re.compile(r"([^][\n]*)\[([^][]*)\]([^][]*)")


def looks_printed(opening: str) -> bool:
    literal = LITERAL.fullmatch(opening)
    is_typed = literal is not None and re.search(r"[0-9]\s*[;\n]", literal[2]) is not None
    return is_typed or any(form.search(opening) for form in (JULIA, COLUMNS, FACTOR, NAMED))


def read_printed(source: Source) -> Matrix:
    lines = [(k, plain_numbers(re.sub("[%#].*", "", line))) for k, line in source.lines(("%", "#"))]
    literal = LITERAL.fullmatch("\n".join(line for _, line in lines))
    if literal is None:
        return _displayed(lines, source)
    check_words(literal[1], literal[3], source.name)
    rows = [re.findall(r"[^\s,]+", row) for row in re.split(r"[;\n]", literal[2])]
    rows = list(filter(None, rows))
    return checked_matrix(rows, [f"{source.name}, row {k + 1}" for k in range(len(rows))], 1)


def _displayed(lines: list[tuple[int, str]], source: Source) -> Matrix:
    """A wide matrix comes as several groups of columns, perhaps with a common factor."""
    groups: list[list[list[str]]] = [[]]
    places: list[str] = []
    exponent, width = "", 0
    size = JULIA.match(lines[0][1] + "\n") if lines else None
    for number, line in lines[size is not None :]:
        if heading := COLUMNS.match(line):
            if int(heading[1]) != width + 1:
                raise InputError(f"{source.at(number)}: column {width + 1} should come next")
            groups, width = [*filter(None, groups), []], int(heading[2] or heading[1])
        elif (factor := FACTOR.match(line)) and not places:
            exponent = f"e{factor[1]}"
        elif places or not re.fullmatch(r"\s*\w+ =\s*", line):
            cells = line.replace("\N{DOT OPERATOR}", "0").split()
            groups[-1].append([cell + exponent for cell in cells])
            places.append(source.at(number))
            limits.ROWS.check(len(groups[-1]), places[-1])
    if len({len(group) for group in groups}) > 1 or not places:
        raise InputError(f"{source.name}: every group of columns needs the same rows")
    rows = [[cell for part in parts for cell in part] for parts in zip(*groups)]
    matrix = checked_matrix(rows, places[: len(rows)], 1)
    found = len(matrix.rows), matrix.columns
    if found != (tuple(map(int, size.groups())) if size else (found[0], width or found[1])):
        raise InputError(f"{source.name} announces another size than its {brief(found)}")
    return matrix
