"""Brendan McKay's graph6 and sparse6, one graph a line."""

import re
from collections.abc import Iterator

from graywalk import limits
from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source

LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(?P<sparse>:?)(?P<data>[?-~]+)")


def read_graph6(source: Source) -> Iterator[Graph]:
    import networkx

    for number, line in source.lines(("#",)):
        if line.strip() in (">>graph6<<", ">>sparse6<<"):
            continue
        match = LINE.fullmatch(line.strip())
        if match is None:
            raise InputError(f"{source.at(number)}: {brief(line)} is neither graph6 nor sparse6")
        data = match["data"].encode()
        limits.VERTICES.check(_order(data), source.at(number))
        limits.EDGES.check(len(data), source.at(number))
        try:
            if match["sparse"]:
                graph = networkx.from_sparse6_bytes(b":" + data)
            else:
                graph = networkx.from_graph6_bytes(data)
        except (networkx.NetworkXError, IndexError) as error:
            raise InputError(f"{source.at(number)}: bad graph6 or sparse6: {error}") from None
        yield Graph(tuple(graph), tuple((u, v, None) for u, v in graph.edges()))


def _order(data: bytes) -> int:
    """The number of vertices, which networkx would allocate before it looks further."""
    digits = data[2:8] if data.startswith(b"~~") else data[1:4] if data[:1] == b"~" else data[:1]
    return sum((digit - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
