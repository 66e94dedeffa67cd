"""Rows in brackets: Python, SageMath, GAP, TOPCOM, Macaulay2, Mathematica. Nothing is evaluated."""

import re

from graywalk import limits
from graywalk.arrangements.matrices import Matrix, checked_matrix
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source
from graywalk.formats.graphs.vertex_names import without_numpy
from graywalk.formats.matrices.expression_cells import as_single_words, restored

_COMMENT = re.compile(r"""("[^"\n]*"|'[^'\n]*')|(?:#|--(?![0-9])|//|^[ \t]*%)[^\n]*""", re.M)
_TOKEN = re.compile(r""""[^"\n]*"|'[^'\n]*'|\n|[][{}(),]|[^][{}(),\s]+(?:[ ]*/[ ]*[-+0-9]+)?""")
_CLOSING = {"[": "]", "{": "}", "(": ")"}
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*"?|#[^\n]*|[][{}]')
_OPENING = re.compile(r"[\[{]|(?<![\w)])\((?=\s*[-+'\"(\[]|\s*[\w.]+\s*[,)\s]\s*[^\[{\s])")
# Only words that leave the rows as they are may stand around them.
_BEFORE = re.compile(
    r"\s*(?:(?:sage:|gap>|julia>|>>>?|i[0-9]+ :)\s*)?(?:[\w.]+\s*(?::?=|<-)\s*)?"
    r"(?:(?:\w+\.)?(?:[Mm]atrix|(?:as)?array|tensor|(?:Immutable|MutableDense)Matrix|Graph|EdgeView"
    r"|DataFrame)\s*\(?\s*(?:(?:ZZ|QQ|RR|RDF|AA)\s*,\s*)?)*\(?\s*"
)
_AFTER = re.compile(r"[\s);]*(?:,\s*(?:dtype\s*=\s*)?(?:\w+\.)?(?:u?int|float|object)\w*)?[\s);]*")
_JULIA_LIST = re.compile(r"\A\s*[0-9]+-element Vector\{.*:$", re.MULTILINE)
_CHANGES_IT = re.compile(r"transpos|invers|kernel|dual|\bGF\b|ZZ\s*/|[-+*/\\=(]\s*$", re.I)

Listed = tuple[int, list[str]]
"""A row's line and its cells."""


def check_nesting(source: Source) -> None:
    """Guard the parsers that recur."""
    depth = 0
    for match in _STRING_OR_BRACKET.finditer(source.text):
        depth = max(0, depth + (match[0] in "[{") - (match[0] in "]}"))
        limits.NESTING.check(depth, source.name)


def plain_numbers(text: str) -> str:
    """Julia's 1//2, Python's Fraction(1, 2) and NumPy's np.int64(1)."""
    text = re.sub(r"\b(?:Fraction|Rational)\((-?[0-9]+), *([0-9]+)\)", r"\1/\2", text)
    return re.sub(r"(?<=[0-9])//(?=[0-9])", "/", without_numpy(text))


def check_words(before: str, after: str, place: str) -> None:
    for words, allowed, where in ((before, _BEFORE, "stands before"), (after, _AFTER, "follows")):
        if not allowed.fullmatch(words):
            raise InputError(
                f"{place}: {brief(words.strip())} {where} the rows and may change them, but "
                "nothing is evaluated; give the result itself"
            )


def read_brackets(source: Source) -> Matrix:
    rows = bracketed_rows(source, as_single_words(source.text))
    places = [f"{source.at(line)}, vector {k}" for k, (line, _) in enumerate(rows, 1)]
    cells = [[restored(cell.strip("'\"")) for cell in cells] for _, cells in rows]
    return checked_matrix(cells, places, first_column=1)


def bracketed_rows(source: Source, text: str) -> list[Listed]:
    """A list of lists, or lists one after another. TOPCOM's symmetries are passed over."""
    check_nesting(source)
    text = _COMMENT.sub(lambda found: found[1] or "", plain_numbers(_JULIA_LIST.sub("", text)))
    start = _OPENING.search(text)
    if start is None:
        raise InputError(f"{source.name} holds no list of rows such as [[1, 0], [0, 1]]")
    *above, before = text[: start.start()].split("\n")
    while above and not before.strip():
        before = above.pop()
        if not _BEFORE.fullmatch(before) and not _CHANGES_IT.search(before):
            above, before = [*above, before], ""
            break
    for number, line in enumerate(above, 1):
        if re.fullmatch(r"[-+0-9.,;/\s]*[0-9][-+0-9.,;/\s]*", line) and re.search(
            r"[0-9][,;\s]+[-+.0-9]", line
        ):
            raise InputError(
                f"{source.at(number)}: {brief(line)} is a row, but others are in brackets; write "
                "all alike, and a negative number with a minus, not as in accounting"
            )
        if line.strip():
            check_words(line if _CHANGES_IT.search(line) else "", "", source.at(number))
            source.note(f"{source.at(number)}: {brief(line)} is not used")
    rows, end = _rows(text, start.start(), source)
    rest, last = text[end:], text.count("\n", 0, end) + 1
    if rest.lstrip().startswith("[") and source.options.input_format in (None, "topcom"):
        symmetries, end = _rows(text, text.index("[", end), source)
        if all({*cells} == set(map(str, range(len(rows)))) for _, cells in symmetries):
            source.note(
                f"{source.name}: the lists after line {last} are taken as TOPCOM's symmetries"
            )
            rest = text[end:]
    check_words(before, rest, source.name)
    is_whole = all(re.fullmatch(r"[-+]?[0-9]+\.?0*", cell) for _, cells in rows for cell in cells)
    if re.search(r"int", rest) and not is_whole:
        raise InputError(f"{source.name}: {brief(rest.strip())} would round the entries; remove it")
    return rows


def _rows(text: str, start: int, source: Source) -> tuple[list[Listed], int]:
    """The rows, and where they end."""
    nested = re.compile(r".\s*[][{}(]").match(text, start) is not None
    closers = [] if nested else [""]
    rows: list[Listed] = []
    line, previous = text.count("\n", 0, start) + 1, ""
    for match in _TOKEN.finditer(text, start):
        token = match[0]
        if token == "\n":
            line += 1
            continue
        if token in _CLOSING and len(closers) < 2:
            closers.append(_CLOSING[token])
            rows += [(line, [])] * (len(closers) == 2)
            limits.EDGES.check(len(rows), source.name)
        elif token == closers[-1]:
            closers.pop()
            if not closers:
                return rows, match.end()
        elif len(closers) == 2 and token not in "[]{}(),":
            rows[-1][1].append(token)
        elif token not in ",;" or previous in "[{(,":
            raise InputError(f"{source.at(line)}: {brief(token)} is out of place in a list of rows")
        previous = token
    if closers != [""]:
        raise InputError(f"{source.at(line)}: the file ends before a closing {closers[-1]}")
    return rows, len(text)
