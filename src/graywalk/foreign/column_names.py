"""What the names of a table's columns say, in a data frame or in a file."""

import re
from collections.abc import Sequence
from typing import Any

from graywalk.errors import InputError, brief_list

_END = r"(?:[ _.]?(?:id|node|vertex|name|nodeid))?"
_SOURCES = rf"(?:source|from|src|tail|start){_END}|(?:node|vertex|name|id)[ _]?[1a]"
_TARGETS = rf"(?:target|to|dst|dest|destination|head|end){_END}|(?:node|vertex|name|id)[ _]?[2b]"
_JOB = r"(?:task|course|job|step|activity|package|item|module|dependent)"
_IN_AN_ORDER = [
    (rf"{earlier}{_END}", rf"{later}{_END}")
    for earlier, later in [
        ("before", "after"),
        ("earlier", "later"),
        ("first", "(?:second|then|next)"),
        ("prev(?:ious)?", "next"),
        ("pred(?:ecessor)?", "succ(?:essor)?"),
        ("(?:low|lower|below)", "(?:high|higher|upper|above)"),
        ("(?:smaller|less|lesser)", "(?:larger|bigger|greater)"),
        ("(?:prereq(?:uisite)?|pred(?:ecessor)?|dependency|depends[ _]?on|requires|needs)s?", _JOB),
        (_JOB, "(?:succ(?:essor)?s?|precedes|blocks)"),
    ]
]
SHORT_HEADERS = (["u", "v"], ["i", "j"], ["v1", "v2"])
SIGNS, WEIGHTS = "signs?|sgn|polarity", "weights?|value"
_EDGE = r"(?:hyper[-_ ]?)?edges?(?:[-_ ]?(?:id|name))?|(?:group|set|net)(?:[-_ ]?id)?"
_VERTEX = r"(?:nodes?|vertex|vertices|members?|elements?)(?:[-_ ]?(?:id|name))?"
_BOUND = r"(?:[ _]?(?:bounds?|limits?|values?))?"
_LOWER, _UPPER = (
    rf"(?:lower|low|lo|lb|min(?:imum)?){_BOUND}",
    rf"(?:upper|high|hi|ub|max(?:imum)?){_BOUND}",
)


def matching(pattern: str, names: Sequence[Any]) -> list[int]:
    return [k for k, name in enumerate(names) if re.fullmatch(pattern, str(name).strip(), re.I)]


def _one_of_each(patterns: Sequence[str], names: Sequence[Any]) -> tuple[int, int] | None:
    one, other = (matching(pattern, names) for pattern in patterns)
    return (one[0], other[0]) if len(one) == len(other) == 1 else None


def names_ends(names: Sequence[Any], is_directed: bool = False) -> bool:
    """Whether they plainly name the two ends of an edge."""
    pairs = [(_SOURCES, _TARGETS), *(_IN_AN_ORDER if is_directed else _IN_AN_ORDER[:1])]
    return any(matching(tails, names) and matching(heads, names) for tails, heads in pairs)


def end_columns(names: Sequence[Any], place: str, is_directed: bool) -> tuple[int, int] | None:
    """Those of the tail and of the head, if the names tell them."""
    orders = _IN_AN_ORDER if is_directed else []
    for patterns in [("source", "target"), (_SOURCES, _TARGETS), *orders, *SHORT_HEADERS]:
        tails, heads = (matching(pattern, names) for pattern in patterns)
        if tails and heads and len(tails + heads) > 2:
            shown = brief_list(names[k] for k in tails + heads)
            raise InputError(f"{place}: any of {shown} may be the ends; call two source and target")
        if tails and heads:
            return tails[0], heads[0]
    if is_directed and matching(_JOB, names) and matching("before|after", names):
        raise InputError(
            f"{place}: {brief_list(names, 8)} may be read either way round; call the columns "
            "before and after"
        )
    return None


def incidence_columns(names: Sequence[Any]) -> tuple[int, int] | None:
    """Those of the hyperedge and of its vertex."""
    return _one_of_each((_EDGE, _VERTEX), names)


def bound_columns(names: Sequence[Any]) -> tuple[int, int] | None:
    """Those of the lower and of the upper bounds of a box."""
    return _one_of_each((_LOWER, _UPPER), names)


def counts_up(cells: Sequence[str], starts: Sequence[int] = (0, 1)) -> bool:
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in starts)


def is_numbered_series(cells: Sequence[str]) -> bool:
    """Whether they are one stem with 1, 2, ... or A, B, ..., as in V1 V2 or [,1] [,2]."""
    stems = {re.sub(r"(?:[0-9]+|(?<=[ _.])[a-z]|(?<=.)[A-Z])\]?$", "", cell) for cell in cells}
    ends = [cell.rstrip("]")[len(stem) :].lower() for stem in list(stems)[:1] for cell in cells]
    in_turn = counts_up(ends) or ends == list("abcdefgh"[: len(cells)])
    return (
        len(stems) == 1
        and all(stems)
        and not re.fullmatch(r"[-+\u2212]?[0-9.][-+0-9./eE]*", cells[0])
        and in_turn
    )
