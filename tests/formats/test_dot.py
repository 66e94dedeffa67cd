"""DOT is read as Graphviz reads it."""

import shutil
import subprocess
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graywalk as gw

needs_graphviz = pytest.mark.skipif(not shutil.which("gvpr"), reason="Graphviz is not installed")
LISTING = r'BEG_G{printf("G\036")} N{printf("N\037%s\036", name)} E{printf("E\037%s\037%s\036", tail.name, head.name)}'  # noqa: E501


def by_graphviz(path):
    """The vertices and the edges of each graph."""
    text = subprocess.check_output(["gvpr", LISTING, str(path)], text=True)
    graphs = []
    for kind, *names in (record.split("\x1f") for record in text.split("\x1e")[:-1]):
        if kind == "G":
            graphs.append((set(), Counter()))
        elif kind == "N":
            graphs[-1][0].update(names)
        else:
            graphs[-1][1][frozenset(names)] += 1
    return graphs


def by_us(path):
    return [
        (set(map(str, graph)), Counter(frozenset(map(str, edge)) for edge in graph.edges()))
        for graph in gw.read_graphs(path)
    ]


names = st.sampled_from(
    ["a", "b", "c", "d", "é", "1", "2.5", "-3", '"a"', '"x y"', r'"q\"r"', '"a"+"b"', "<<b>h</b>>"]
)
nodes = st.builds(str.__add__, names, st.sampled_from(["", "", ":p", ":p:ne"]))
attributes = st.sampled_from(["", "", " [weight=2]", ' [label="a -- z"; x=1,][y=2]', " [key=k]"])
gaps = st.sampled_from([" ", "; ", "\n", " /* z -- y */ ", " // z\n", "\n# z\n"])


def statements(inner):
    heads = st.sampled_from(["", "subgraph ", "subgraph s ", "SubGraph t "])
    ends = st.lists(nodes, min_size=1, max_size=2).map(", ".join) | st.builds(
        "{}{{ {} }}".format, heads, inner
    )
    edges = st.builds(
        str.__add__, st.lists(ends, min_size=1, max_size=3).map(" -- ".join), attributes
    )
    others = st.sampled_from(["graph [rankdir=LR]", "node [shape=box]", "rank = same"])
    return st.lists(st.builds(str.__add__, edges | edges | others, gaps), max_size=3).map("".join)


@needs_graphviz
@settings(max_examples=150)
@given(st.sampled_from(["graph", "digraph G", 'strict graph "a b"']), statements(statements(nodes)))
def test_random_programs(tmp_path_factory, opening, body):
    if "strict" in opening:  # there Graphviz lets a key make a second edge
        body = body.replace("key", "color")
    path = tmp_path_factory.getbasetemp() / "random.dot"
    body = body.replace(" -- ", " -> ") if "digraph" in opening else body
    path.write_text(f"/* first */ {opening} {{\n{body}\n}}\n", "utf-8")
    assert by_us(path) == by_graphviz(path)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("graph { a -- b, c; b -- c }", 6),
        ("graph G {\ngraph [rankdir=LR];\na -- b [weight=2]; b -- c }", 4),
        ("graph { {a b} -- {c d} }", 14),
        ("graph { a - b; b - c.d }", 4),
    ],
)
def test_counts(saved, text, count):
    (graph,) = gw.read_graphs(saved(text))
    assert gw.acyclic_orientations(graph, gray=False).size == count


def test_signs_and_several_graphs(saved):
    text = "graph { a -- b [sign=1]; edge [sign=-1]; { b -- c } } graph { 1 -- 2 }"
    signed, plain = gw.read_graphs(saved(text))
    assert list(signed.edges(data="sign")) == [("a", "b", 1), ("b", "c", -1)]
    assert list(plain.edges) == [(1, 2)]


@pytest.mark.parametrize(
    "body", ["a -- [x=1] }", "a -- b [x] }", "a -- b [x=1]", 'a -- "b }', "a [x=1] } b", "{" * 99]
)
def test_a_fault_names_its_line(saved, body):
    with pytest.raises(gw.GraywalkError, match="line 2"):
        list(gw.read_graphs(saved("graph {\n" + body)))
