"""Find cells such as `(1 + sqrt(5))/2` in text, whose brackets and spaces separate nothing."""

import re
from collections.abc import Callable

_CALL = re.compile(r"(?<![A-Za-z_.])(?:[Ss]qrt|cbrt|cos|sin|tan)\(|\u221a")
# A space belongs to a cell beside * / ^, and on both sides of + or -.
_JOINT = re.compile(r"[ ]+[-+\u2212][ ]+|[ ]*(?:\*\*|[*/^])[ ]*|[-+\u2212]|[\w.\u221a]+|[()]|.|\n")
_LEFT, _RIGHT = "\ue000", "\ue001"  # stand-ins for brackets, from Unicode's private area


def _rewritten(text: str, change: Callable[[str], str]) -> str:
    """With each cell that has a root or a cosine changed."""
    if not _CALL.search(text):
        return text
    pieces: list[str] = []
    opened: list[int] = []  # where the brackets that are still open stand among the pieces
    start = 0
    for token in [*_JOINT.findall(text), ""]:
        is_inside = opened and opened[-1] >= start
        if (
            len(token) <= 1
            and re.fullmatch(r"[^-+*/^(\w.\u221a\u2212]?", token)
            and not (token == ")" and is_inside)
        ):
            # The cell ends. A bracket that it has not closed is that of a row.
            first = opened[-1] + 1 if is_inside else start
            if _CALL.search(cell := "".join(pieces[first:])):
                pieces[first:] = [change(cell)]
            start, opened = len(pieces) + 1, []
        elif token == "(":
            opened.append(len(pieces))
        elif token == ")":
            opened.pop()
        pieces.append(token)
    return "".join(pieces)


def without_expressions(text: str) -> str:
    """With a 1 in place of each, to tell the format by."""
    return _rewritten(text, lambda cell: "1")


def as_single_words(text: str) -> str:
    """With no space or bracket in any. `restored` undoes that for one cell."""
    table = str.maketrans({" ": "", "(": _LEFT, ")": _RIGHT})
    return _rewritten(text, lambda cell: cell.translate(table))


def without_spaces(text: str) -> str:
    return _rewritten(text, lambda cell: cell.replace(" ", ""))


def restored(cell: str) -> str:
    return cell.replace(_LEFT, "(").replace(_RIGHT, ")")
