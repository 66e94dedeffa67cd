"""Matrices as MATLAB, Octave and Julia print them, and as one types them there: [1 0; 0 1]."""

import re
from collections.abc import Sequence

from graywalk import limits
from graywalk.arrangements.matrices import Matrix, checked_matrix
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source
from graywalk.formats.matrices.brackets import check_words, plain_numbers
from graywalk.formats.matrices.expression_cells import without_spaces

JULIA = re.compile(r"\A\s*([0-9]{1,9})[x\u00d7]([0-9]{1,9}) [A-Za-z].*:\n")
COLUMNS = re.compile(
    r"^\s*Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?\s*$", re.MULTILINE
)
FACTOR = re.compile(r"^\s*1\.0e([-+][0-9]{1,3}) \*\s*$", re.MULTILINE)
NAMED = re.compile(r"\A\w+ =\n[-+ 0-9]")
_HIDDEN = re.compile(r"-?0\.(?:0{4}|0{14,15})")  # in the formats short and long
LITERAL = re.compile(r"([^][\n]*)\[([^][]*)\]([^][]*)")


def looks_printed(opening: str) -> bool:
    literal = LITERAL.fullmatch(opening)
    is_typed = literal is not None and re.search(r"[0-9]\s*[;\n]", literal[2]) is not None
    return is_typed or any(form.search(opening) for form in (JULIA, COLUMNS, FACTOR, NAMED))


def read_printed(source: Source) -> Matrix:
    lines = [
        (k, without_spaces(plain_numbers(re.sub("[%#].*", "", line))))
        for k, line in source.lines(("%", "#"))
    ]
    literal = LITERAL.fullmatch("\n".join(line for _, line in lines))
    if literal is None:
        return _displayed(lines, source)
    check_words(literal[1], literal[3], source.name)
    rows = _typed_rows(literal[2], source)
    return checked_matrix(rows, [f"{source.name}, row {k + 1}" for k in range(len(rows))], 1)


def _typed_rows(text: str, source: Source) -> list[list[str]]:
    """To Julia, `;;` ends a column. To MATLAB it is one `;`."""

    def rows_in(part: str) -> list[list[str]]:
        return list(filter(None, (re.findall(r"[^\s,]+", row) for row in re.split(r"[;\n]", part))))

    language = source.options.input_format
    if ";;" not in text or language == "matlab":
        return rows_in(text)
    columns = list(filter(None, map(rows_in, text.split(";;"))))
    are_columns = all(len(row) == 1 for column in columns for row in column)
    if ";;;" in text or not are_columns or len(set(map(len, columns))) > 1:
        raise InputError(
            f"{source.name}: ;; is understood only between equally long columns, as in Julia's "
            "[1; 2;; 3; 4]; write the rows as [1 3; 2 4], or give --input-format matlab"
        )
    return [[cell for (cell,) in row] for row in zip(*columns)]


def refuse_hidden_entries(rows: Sequence[Sequence[str]], places: Sequence[str]) -> None:
    """MATLAB prints zero as 0, so its 0.0000 is a number that is too small to show."""
    for cells, place in zip(rows, places):
        for cell in filter(_HIDDEN.fullmatch, cells):
            raise InputError(
                f"{place}: MATLAB prints {cell} for a number that is not 0, so its digits are "
                "lost; save the matrix with writematrix, or write 0 if it is zero"
            )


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
            if exponent or size is None:
                refuse_hidden_entries([cells], [source.at(number)])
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
