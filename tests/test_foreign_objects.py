"""Objects of other libraries mean what they do there. A library that is missing is skipped."""

import itertools
import pickle
from collections import Counter
from fractions import Fraction

import flint
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import sympy

import graywalk as gw

pytestmark = pytest.mark.filterwarnings("error::graywalk.GraywalkWarning")
ROWS = [[1, 0], [0, 1], [1, 3]]
COLUMNS = {"x": [1, 0, 1], "y": [0, 1, 3]}
TENTHS = np.array([[0.1, 0.2], [0.3, 0.6], [0.7, 0.1]], np.float32)
TRIANGLE = [(0, 1), (1, 2), (0, 2)]
THIRD, HUGE = Fraction(1, 3), 2**70 + 1


def torch():
    return pytest.importorskip("torch")


def sage(part="polyhedra"):
    return pytest.importorskip(f"sage.all__sagemath_{part}")


@pytest.mark.parametrize(
    "make",
    [
        lambda: pl.DataFrame(COLUMNS),
        lambda: pl.DataFrame(COLUMNS).lazy(),
        lambda: pa.table(COLUMNS),
        lambda: pd.DataFrame(COLUMNS, dtype="Int64"),
        lambda: pd.DataFrame(COLUMNS).to_records(index=False),
        lambda: np.ma.array(ROWS),
        lambda: flint.fmpz_mat(ROWS),
        lambda: sympy.Matrix(ROWS),
        lambda: scipy.sparse.csr_array(ROWS),
        lambda: torch().tensor(ROWS),
        lambda: list(torch().tensor(ROWS, dtype=float, requires_grad=True)),
        lambda: [list(row) for row in torch().tensor(ROWS)],
        lambda: sage().matrix(ROWS),
    ],
)
def test_matrices(make):
    assert gw.Arrangement(make()).normals == tuple(map(tuple, ROWS))


@pytest.mark.parametrize(
    "convert",
    [pd.DataFrame, pl.DataFrame, lambda x: torch().tensor(x), lambda x: list(map(pd.Series, x))],
)
def test_single_precision_keeps_its_short_decimals(convert):
    assert gw.Arrangement(convert(TENTHS)) == gw.Arrangement(TENTHS)
    assert gw.regions(convert(TENTHS)).size == 4


@pytest.mark.parametrize(
    "make",
    [
        lambda: [[flint.fmpq(1, 3), flint.fmpz(HUGE)]],
        lambda: flint.fmpq_mat([[flint.fmpq(1, 3), HUGE]]),
        lambda: sympy.Matrix([[sympy.Rational(1, 3), HUGE]]),
        lambda: sage().matrix(sage().QQ, [[sage().QQ(1) / 3, HUGE]]),
        lambda: [sage().vector(sage().QQ, [sage().QQ(1) / 3, HUGE])],
    ],
)
def test_exact_numbers_stay_exact(make):
    assert gw.Arrangement(make()).normals == ((THIRD, HUGE),)
    assert gw.maximum(gw.binary_strings(1), None, weights=make())[0] == (THIRD, HUGE)


MASKED = np.ma.array([[1, 0], [0, 1]], mask=[[0, 0], [0, 1]])


@pytest.mark.parametrize(
    "call",
    [
        lambda: gw.regions(MASKED),
        lambda: gw.regions(MASKED.astype(float)),
        lambda: gw.regions(list(MASKED)),
        lambda: gw.regions(np.eye(2), MASKED[1]),
        lambda: gw.box(MASKED[1], 5),
        lambda: gw.acyclic_orientations(MASKED),
        lambda: gw.hypergraph_orientations(MASKED),
        lambda: gw.permutations(MASKED[1]),
        lambda: gw.product(MASKED[1]),
        lambda: gw.permutations(3).take(MASKED[1]),
    ],
)
def test_a_masked_entry_is_refused(call):
    with pytest.raises(gw.InputError, match="masked"):
        call()


def test_a_counter_is_a_multiset():
    expected = set(itertools.permutations("pepper"))
    for tally in (Counter("pepper"), {"p": 3, "e": 2, "x": 0, "r": 1}):
        assert sorted(gw.multiset_permutations(tally)) == sorted(expected)
    with pytest.raises(gw.InputError, match="-1 times"):
        gw.multiset_permutations(Counter(a=-1))
    with pytest.warns(gw.GraywalkWarning, match="elements"):
        assert gw.combinations(Counter("pepper"), 2).size == 3


@pytest.mark.parametrize("convert", [np.array, lambda x: torch().tensor(x), pa.array])
def test_items_that_are_arrays(convert):
    assert gw.multiset_permutations(convert([1, 1, 2])).size == 3
    if convert is not pa.array:
        assert gw.multiset_permutations(convert([[1, 2], [3, 4], [1, 2]])).size == 3
        rows = convert(ROWS)
        for code in (gw.permutations(rows), gw.combinations(rows, 2), gw.product(list(rows), "ab")):
            assert [code.index(x) for x in code] == list(range(code.size))
            assert code[1] in code[1:] and pickle.loads(pickle.dumps(code)) == code


def _view_of(kind):
    return kind(TRIANGLE).edges


@pytest.mark.parametrize(
    "make",
    [
        lambda: torch().tensor(TRIANGLE),
        lambda: list(torch().tensor(TRIANGLE)),
        lambda: [tuple(edge) for edge in torch().tensor(TRIANGLE)],
        lambda: _view_of(nx.MultiGraph),
        lambda: _view_of(nx.MultiDiGraph),
        lambda: igraph.Graph(TRIANGLE),
        lambda: pl.DataFrame(TRIANGLE, orient="row"),
        lambda: pa.table({"target": [1, 2, 2], "source": [0, 1, 0]}),
        lambda: {0: [1, 2], 1: [0, 2], 2: [0, 1]},
        lambda: {0: {1, 2}, 1: [2]},
        lambda: nx.to_dict_of_dicts(nx.Graph(TRIANGLE)),
        lambda: nx.Graph(TRIANGLE).adj,
        lambda: nx.to_numpy_array(nx.Graph(TRIANGLE)),
        lambda: nx.to_scipy_sparse_array(nx.Graph(TRIANGLE)),
        lambda: nx.to_pandas_adjacency(nx.Graph(TRIANGLE)),
        lambda: sage("graphs").Graph(TRIANGLE).edges(),
    ],
)
def test_graphs(make):
    code = gw.acyclic_orientations(make())
    assert (sorted(code.edges), code.size) == (sorted(TRIANGLE), 6)
    assert gw.elimination_trees(make()).size == 6


def test_signed_graphs():
    edges = ((0, 1, 1), (0, 1, -1))
    graph = nx.MultiGraph([(u, v, {"sign": sign}) for u, v, sign in edges])
    frame = pd.DataFrame({"sign": [1, -1], "target": [1, 1], "source": [0, 0]})
    for given in (graph.edges, frame):
        assert gw.signed_acyclic_orientations(given).edges == edges


def test_hypergraphs():
    expected = list(gw.hypergraph_orientations([[1, 2], [1, 2, 3]]))
    incidences = {"node": [1, 2, 1, 2, 3], "edge": list("eefff")}
    for frame in (pl.DataFrame, pd.DataFrame, pa.table):
        assert list(gw.hypergraph_orientations(frame(incidences))) == expected
    assert gw.hypergraph_orientations(_view_of(nx.MultiGraph)).size == 6


@pytest.mark.parametrize("library", ["hypernetx", "xgi"])
def test_a_view_of_hyperedges(library):
    made = pytest.importorskip(library).Hypergraph({"e": [1, 2], "f": [1, 2, 3]})
    for given in (made, made.edges):
        assert gw.hypergraph_orientations(given).edges == ((1, 2), (1, 2, 3))


ORDER = np.array([[0, 0, 0], [1, 0, 0], [1, 0, 0]])


@pytest.mark.parametrize(
    "make",
    [
        lambda: ORDER,
        lambda: ORDER.tolist(),
        lambda: ORDER + np.eye(3),
        lambda: ORDER.astype(bool),
        lambda: pd.DataFrame(ORDER),
        lambda: pd.DataFrame({"target": [0, 0], "source": [1, 2]}),
        lambda: pl.DataFrame({"after": [0, 0], "before": [1, 2]}),
        lambda: pd.DataFrame({"task": [0, 0], "depends_on": [1, 2]}),
        lambda: [(0, 0), (1, 1), (2, 2), (1, 0), (2, 0)],
        lambda: nx.DiGraph({1: [0], 2: [0]}),
        lambda: nx.DiGraph({0: [1, 2]}).reverse(),
        lambda: sage("graphs").Poset({1: [0], 2: [0]}),
    ],
)
def test_posets(make):
    assert sorted(gw.linear_extensions(make())) == [(1, 2, 0), (2, 1, 0)]
    code = gw.acyclic_orientations(TRIANGLE, fixed=make())
    assert sorted(code) == [((1, 0), (1, 2), (2, 0)), ((1, 0), (2, 1), (2, 0))]


def test_a_poset_whose_elements_are_pairs():
    poset = sage("graphs").Poset({(0, 0): [(0, 1), (1, 0)], (5, 5): []})
    assert set(gw.linear_extensions(poset)) == set(map(tuple, poset.linear_extensions()))


def test_what_is_unclear_in_a_poset():
    with pytest.raises(gw.InputError, match=r"networkx.DiGraph\(d\).reverse\(\)"):
        gw.linear_extensions({"a": ["b"]})
    with pytest.raises(gw.InputError, match="no adjacency matrix"):
        gw.linear_extensions([[0, 1, 5], [1, 2, 3], [0, 2, 4]])
    with pytest.warns(gw.GraywalkWarning, match="cycle 'b' -> 'c' -> 'd' -> 'b'"):
        assert not gw.linear_extensions(["ab", "bc", "cd", "db"])
    with pytest.warns(gw.GraywalkWarning, match="cycle"):
        assert not gw.acyclic_orientations(["ab"], fixed=["ab", "ba"])
