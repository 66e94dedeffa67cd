"""Files that look like something else. ` / ` is a line break."""

import json
from types import SimpleNamespace

import networkx
import pandas
import pytest
import scipy.io

import graywalk as gw
from graywalk.cli import run

G, H, R = "acyclic-orientations", "hypergraph-orientations", "regions"
THREE = [["v1", "v2", "v3"], ["v2", "v3", "v4"], ["v3", "v4"]]
HIF = {"incidences": [{"edge": k, "node": v} for k, edge in enumerate(THREE) for v in edge]}
READ = [
    (G, "My report,, / source,target,weight / a,b,1", 2),
    (G, "My report,, / a,b,1 / b,c,2", 4),
    (G, "<b>x</b>,$y_{$ / $y_{$,z / z,w", 8),
    (G, "a(,b / b,c)", 4),
    (H, "edge,node / e1,a / e1,b", 2),
    (H, "node_id,weight,hyperedge / a,1,e1 / b,1,e1 / b,1,e2 / c,1,e2", 4),
    (H, "a,b / b,c;d", 4),
    (H, json.dumps(HIF), 9),
    (H, json.dumps({"node-data": {}, "edge-dict": dict(enumerate(THREE))}), 9),
    (H, json.dumps(dict(zip("xyz", THREE))), 9),
    (R, "[1; 2; 1;; 3; 1; 1]", 6),
    (R, "np.array([[np.int64(1), 0], [0, np.float64(0.5)]])", 4),
]
REFUSED = [
    (R, "np.transpose([[1,0,0,1],[0,1,0,1],[0,0,1,0]])", "transpose"),
    (R, "[[np.sqrt(2), 1], [2, 1]]", "place"),
    (R, "np.array([[0.5, 1], [0, 1]], dtype=int)", "round"),
    (R, "1.0e+05 * / 1.0000 0.0000 / 1.0000 0 / 0 1.0000", "not 0"),
    (R, "1.0000 -0.0000 / 1.0000 0 / 0 1.0000", "not 0"),
    (R, "[1 2;; 3 4;;; 5 6]", ";;"),
    (G, "Edge,,Data / source,target,weight / a,b,1", "header"),
    (G, "source,target,weight / name,name2,kg / a,b,1", "header"),
    (H, "a,b / c;d", "delimiter"),
    (H, "a b / b c,d", "delimiter"),
    (H, '{"incidences": [{"edge": 1}]}', "lacks"),
]


@pytest.fixture
def ask(saved, capfd, caplog):
    def ask(verb, family, text, *flags):
        status = run([verb, family, str(saved(text.replace(" / ", "\n"))), *flags])
        out, err = capfd.readouterr()
        return status, out, err + caplog.text

    return ask


@pytest.mark.parametrize(("family", "text", "count"), READ)
def test_read(ask, family, text, count):
    assert ask("count", family, text, "--any-order")[:2] == (0, f"{count}\n")


@pytest.mark.parametrize(("family", "text", "word"), REFUSED)
def test_refused(ask, family, text, word):
    status, out, err = ask("count", family, text, "--any-order")
    assert (status, out) == (2, "") and word in err


def test_a_line_of_sizes(ask):
    assert "if it is sizes" in ask("count", H, "1 3 / 1 2")[2]
    assert "polynomial: 1 -1 0 0\n" in ask("check", G, "3 1 / 0 1", "--header", "--polynomial")[1]


def test_incidences_without_a_header(ask):
    text = "e1,a / e1,b / e2,b / e2,c"
    assert "--input-format incidences" in ask("count", H, text)[2]
    assert ask("count", H, text, "--input-format", "incidences")[1] == "4\n"


def test_opposite_signs_are_one_edge_without_a_sign(ask):
    text = "0,-1,0,0 / 1,0,1,0 / 0,-1,0,-1 / 0,0,-1,0"
    assert "4 vertices, 3 edges" in ask("check", G, text)[1]
    assert ask("count", "signed-acyclic-orientations", text)[0] == 2


def test_one_of_a_thing_is_singular(ask):
    assert "1 line of comment" in (out := ask("check", G, "# note / a,b")[1]) and "1 edge\n" in out


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_repeated_entries_add_up(saved, symmetry):
    text = f"%%MatrixMarket matrix coordinate real {symmetry}\n2 2 3\n2 1 0.5\n2 1 0.25\n1 2 3\n"
    path = saved(text)
    found = [list(map(float, row)) for row in gw.read_arrangement(path).normals]
    assert found == scipy.io.mmread(path).toarray().tolist()


class LikeXgi(list):
    """As in XGI and HyperNetX, a loop gives the vertices."""

    nodes = ("v1", "v2", "v3", "v4")

    def __init__(self, **attributes):
        super().__init__(self.nodes)
        vars(self).update(attributes)


class LikeHyperNetX(LikeXgi):
    @property
    def incidence_dict(self):
        return dict(enumerate(THREE))


@pytest.mark.parametrize(
    "given",
    [
        LikeXgi(edges=SimpleNamespace(members=lambda: list(map(set, THREE)))),
        LikeHyperNetX(),
        HIF,
        dict(enumerate(THREE)),
        pandas.DataFrame(HIF["incidences"]),
    ],
)
def test_hypergraphs_of_other_libraries(given):
    assert list(gw.hypergraph_orientations(given, False)) == list(
        gw.hypergraph_orientations(THREE, False)
    )


class Attributes(dict):
    attributes = dict.keys


def test_an_igraph_graph():
    graph = SimpleNamespace(
        vcount=lambda: 4,
        get_edgelist=lambda: [(0, 1), (1, 2)],
        is_directed=lambda: False,
        vs=Attributes(name=list("abcd")),
        es=Attributes(sign=[1, -1]),
    )
    code = gw.acyclic_orientations(graph)
    assert (code.vertices, code.edges) == (tuple("abcd"), (("a", "b"), ("b", "c")))
    assert gw.signed_acyclic_orientations(graph).edges == (("a", "b", 1), ("b", "c", -1))


def test_directions_are_not_used():
    with pytest.warns(gw.GraywalkWarning, match="directions"):
        assert gw.acyclic_orientations(networkx.DiGraph([(0, 1), (1, 2)])).size == 4
