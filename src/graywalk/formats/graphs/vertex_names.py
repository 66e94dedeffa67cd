"""From the names in a file to vertices, and from a third column to signs."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from graywalk.arguments import plain_minus
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import brief
from graywalk.foreign.source import Source

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WHOLE = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,17})(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]{1,2})?")
_NUMPY = re.compile(  # only the calls that leave their argument as it is
    r"\b(?:np|numpy)\.(?:(?:u?int|float|u?longlong|str_|bool)[0-9_cp]*(?=\([^][()]*\))|(?:as)?array|matrix)"
    r"\(([^()]*)\)"
)
_SIGN = re.compile(
    r"([-+]?)1(?:[.,]0*)?(?:[eE][-+]?0+)?|([-+])"
    r"|\{.*['\"]sign['\"]: *(?:(-?)1(?:\.0)?|'([-+])') *[,}].*"  # as networkx writes attributes
)


class Weight(int):
    """A weight of 1 or -1. It serves as a sign, but does not make the graph a signed one."""


def without_numpy(text: str) -> str:
    """NumPy 2 prints 1 as np.int64(1)."""
    return _NUMPY.sub(r"\1", text) if "(" in text else text


def parse_sign(value: Any) -> int | str | None:
    """1 or -1. Anything else stays text, for the error if a sign turns out to be needed."""
    text = without_numpy(plain_minus(str(value)).strip())
    if value is None or text in ("", "{}"):
        return None
    match = _SIGN.fullmatch(text)
    return text if match is None else -1 if "-" in match.groups() else 1


def as_weight(value: Any) -> int | str | None:
    sign = parse_sign(value)
    return Weight(sign) if isinstance(sign, int) else sign


def integers_if_all(names: Sequence[str]) -> Sequence[Any]:
    """Vertices are integers only if every name is one, so that 01 and 1 stay apart."""
    return [int(name) for name in names] if all(map(INTEGER.fullmatch, names)) else names


def named_graph(
    vertices: Iterable[str], edges: Sequence[tuple[str, str, Any]], source: Source
) -> Graph:
    """Names that can only be one vertex in two spellings become one."""
    vertices = list(vertices)
    names = list(dict.fromkeys([*vertices, *(end for edge in edges for end in edge[:2])]))
    spelled = names if all(map(INTEGER.fullmatch, names)) else _respelled(names, source)
    vertex = dict(zip(names, integers_if_all(spelled)))
    joined = tuple([(vertex[u], vertex[v], sign) for u, v, sign in edges])
    return Graph(tuple(dict.fromkeys(map(vertex.get, vertices))), joined)


def _respelled(names: list[str], source: Source) -> list[str]:
    plain = list(map(_plain, names))
    if twins := _first_twins(names, plain):
        source.note(f"{source.name}: {twins} are taken as one vertex")
        names = plain
    folded = (unicodedata.normalize("NFKC", name).casefold().rstrip(".") for name in names)
    loose = [re.sub(r"\b0+(?=[0-9])", "", " ".join(name.split())) for name in folded]
    if twins := _first_twins(names, loose):
        source.note(f"{source.name}: {twins} are taken as two vertices")
    return names


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFC", without_numpy(plain_minus(name)))
    name = re.sub("[\u200b\u2060\ufeff]", "", name).replace("\xa0", " ").strip()
    name = name[1:-1] if re.fullmatch("'.+'", name) else name
    if _WHOLE.fullmatch(name):
        number = Decimal(name.replace(",", "."))
        return str(int(number)) if number == number.to_integral_value() else name
    return name


def _first_twins(names: Sequence[str], keys: Sequence[str]) -> str:
    first: dict[str, str] = {}
    for name, key in zip(names, keys):
        if first.setdefault(key, name) != name:
            return f"{brief(first[key])} and {brief(name)}"
    return ""
