"""GraphML. networkx reads only a file's first graph and forgets the edges' order, so this does."""

from collections.abc import Iterator
from xml.etree import ElementTree

from graywalk.arrangements.graphs.graph import Graph
from graywalk.errors import InputError, brief_list
from graywalk.foreign.source import Source
from graywalk.formats.graphs.vertex_names import integers_if_all, parse_sign


def read_graphml(source: Source) -> Iterator[Graph]:
    if "<!ENTITY" in source.text:
        raise InputError(f"{source.name} defines XML entities, which can grow without bound")
    try:
        root = ElementTree.fromstring(source.text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{source.name}: bad GraphML: {error}") from None
    if root.find("{*}graph") is None:
        raise InputError(f"{source.name} is XML, but no GraphML: it has no graph")
    if root.find(".//{*}hyperedge") is not None:
        raise InputError(f"{source.name} has a hyperedge; an edge must join two vertices")
    keys = [
        key
        for key in root.findall("{*}key")
        if key.get("attr.name", "").lower() == "sign" and key.get("for") in ("edge", "all", None)
    ]
    others = [key for key in root.findall("{*}key[@for='edge']") if key not in keys]
    if unused := [key.get("attr.name") or key.get("id") for key in others]:
        source.note(f"{source.name}: the edges' {brief_list(unused, 12)} are not used")
    sign_keys = {key.get("id") for key in keys}
    default = keys[0].findtext("{*}default") if keys else None
    for graph in root.findall("{*}graph"):
        vertices = [node.get("id", "") for node in graph.iterfind(".//{*}node")]
        edges = []
        for edge in graph.iterfind(".//{*}edge"):
            is_usually_directed = graph.get("edgedefault") != "undirected"
            if edge.get("directed", str(is_usually_directed)).lower() in ("false", "0"):
                source.meet_an_edge(source.name)
            signs = (data.text for data in edge.findall("{*}data") if data.get("key") in sign_keys)
            edges.append((edge.get("source", ""), edge.get("target", ""), next(signs, default)))
        names = list(dict.fromkeys(vertices + [end for edge in edges for end in edge[:2]]))
        if "" in names:
            raise InputError(f"{source.name}: a node lacks its id, or an edge its source or target")
        name = dict(zip(names, integers_if_all(names)))
        signed = tuple((name[u], name[v], parse_sign(sign)) for u, v, sign in edges)
        yield Graph(tuple(name.values()), signed)
