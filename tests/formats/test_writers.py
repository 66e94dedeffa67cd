"""Whatever the usual libraries write gives the right object or a refusal, never another object."""

import json
import logging
import random
import re
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import graywalk as gw

EXAMPLES = 20  # for each writer


def text(make):
    return lambda x, path: path.write_text(make(x))


def frames(frame):
    """A writer for each of pandas' usual ways to save `frame(x)`."""
    options = [{"index": i, "sep": s} for i in (True, False) for s in ",;\t "]
    options += [{"index": False, "header": False}, {"quoting": 1}, {"sep": ";", "decimal": ","}]
    tables = [lambda x, path, o=o: frame(x).to_csv(path, **o) for o in options]
    tables.append(text(lambda x: frame(x).to_string(index=False).lstrip()))
    for write in tables:
        write.heads = write.__defaults__ != ({"index": False, "header": False},)
    return [
        *tables,
        *(
            lambda x, path, i=i: frame(x).to_excel(path, index=i, engine="openpyxl")
            for i in (True, False)
        ),
        *(
            text(lambda x, o=o: frame(x).to_json(orient=o))
            for o in ("columns", "records", "values", "split", "index", "table")
        ),
        text(lambda x: frame(x).to_string()),
        text(lambda x: frame(x).to_html()),
        lambda x, path: frame(x).to_pickle(path),
    ]


def arrays(array):
    def binary(save):
        def write(x, path):
            with open(path, "wb") as file:
                save(file, array(x))

        return write

    return [
        *(
            lambda x, path, o=o: np.savetxt(path, array(x), **o)
            for o in ({}, {"delimiter": ","}, {"fmt": "%g"}, {"fmt": "%g", "header": "my data"})
        ),
        *map(binary, (np.save, np.savez, scipy.io.mmwrite)),
        binary(lambda file, a: scipy.io.mmwrite(file, scipy.sparse.coo_array(a))),
        binary(lambda file, a: scipy.io.savemat(file, {"A": a})),
        binary(lambda file, a: scipy.sparse.save_npz(file, scipy.sparse.csr_array(a))),
        *(text(lambda x, f=f: f(array(x))) for f in (str, repr)),
        text(lambda x: json.dumps(array(x).tolist())),
    ]


GRAPH_WRITERS = [
    *(getattr(nx, f"write_{name}") for name in ("adjlist", "multiline_adjlist", "gml", "gexf")),
    *(getattr(nx, f"write_{name}") for name in ("graphml", "pajek", "graph6", "sparse6")),
    nx.write_weighted_edgelist,
    nx.write_network_text,
    nx.write_latex,
    *(
        lambda g, path, d=d, s=s: nx.write_edgelist(g, path, data=d, delimiter=s)
        for d in (True, False, ["weight"])
        for s in " ,\t"
    ),
    lambda g, path: nx.write_adjlist(g, path, delimiter=","),
    *(
        text(lambda g, f=f: json.dumps(f(g)))
        for f in (nx.node_link_data, nx.adjacency_data, nx.cytoscape_data, nx.to_dict_of_lists)
    ),
    text(lambda g: str(nx.to_dict_of_dicts(g))),
    text(lambda g: str(g.edges)),
    text(lambda g: str(g.edges(data=True))),
    *frames(nx.to_pandas_edgelist),
    *frames(nx.to_pandas_adjacency),
    *frames(lambda g: pd.DataFrame(g.edges)),
    *arrays(nx.to_numpy_array),
    *arrays(lambda g: np.array(nx.convert_node_labels_to_integers(g).edges)),
]
MATRIX_WRITERS = [
    *frames(pd.DataFrame),
    *frames(lambda rows: pd.DataFrame(rows, columns=list("xyzwv")[: len(rows[0])])),
    *arrays(np.array),
]


def graphs(seed):
    """Plain random ones, since Hypothesis takes longer to draw a graph than a reader to read it."""
    chance = random.Random(seed)
    for _ in range(EXAMPLES):
        names = chance.choice([range(6), range(1, 7), "abcdef", ["Ann", "Bo", "Cy", "Di", "Ed"]])
        count = chance.choice([2, 2, 3, 3, 4, 5, 6, 7, 8, 9])  # short files are the ambiguous ones
        graph = nx.Graph(chance.sample(list(combinations(names, 2)), count))
        if chance.random() < 0.5:
            weights = {edge: chance.choice([1, 2, 0.5]) for edge in graph.edges}
            nx.set_edge_attributes(graph, weights, "weight")
        yield graph


def matrices(seed):
    chance = random.Random(seed)
    for _ in range(EXAMPLES):
        entries = chance.choice([range(-3, 4), [0, 1], [0.0, 1.0, -0.5, 2.25]])
        width, height, rows = chance.randint(2, 5), chance.randint(2, 6), []
        while len(rows) < height:
            if any(row := chance.choices(entries, k=width)):
                rows.append(row)
        yield rows


def read_back(read, write, x, path, caplog):
    """None for a refusal, and for pandas' header `0 1`, which is also how an edge is written."""
    write(x, path)
    if getattr(write, "heads", False) and re.match(rb"0[ \t]+1\n", path.read_bytes()):
        return None
    caplog.clear()
    try:
        with caplog.at_level(logging.WARNING):
            found = read(path)
    except gw.GraywalkError:
        return None
    return None if "give --header" in caplog.text else found


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("k", range(len(GRAPH_WRITERS)))
def test_a_written_graph(tmp_path, caplog, k):
    path = tmp_path / "g"
    for graph in graphs(k):
        found = read_back(lambda p: next(gw.read_graphs(p)), GRAPH_WRITERS[k], graph, path, caplog)
        is_refused = found is None or nx.number_of_selfloops(found)  # as it is once it is oriented
        assert is_refused or nx.is_isomorphic(found, graph), path.read_bytes()


@pytest.mark.parametrize("k", range(len(MATRIX_WRITERS)))
def test_a_written_matrix(tmp_path, caplog, k):
    path = tmp_path / "m"
    for rows in matrices(k):
        found = read_back(gw.read_arrangement, MATRIX_WRITERS[k], rows, path, caplog)
        exact = [list(map(Fraction, row)) for row in (found.normals if found else rows)]
        assert exact == rows, path.read_bytes()
