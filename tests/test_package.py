import ast
import pickle
import re
import runpy
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import samples
import stub

import graywalk as gw
from graywalk import limits
from graywalk.catalogue import FAMILIES

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src" / "graywalk"
MODULES = {
    ".".join(file.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): file
    for file in SOURCE.rglob("*.py")
}
LAYERS = """public errors machine limits foreign arguments progress catalogue old_paths __init__
    jobs engine algebraic lattices posets arrangements networks languages diagrams flip_graphs code
    orders families polytopes pictures searches formats cli __main__"""


def imports(file):
    """The modules of ours that it names anywhere, even for types alone."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and "graywalk" in node.module:
            home = node.module.partition("graywalk")[2].lstrip(".")
            for name in node.names:
                inner = f"{home}.{name.name}".lstrip(".")
                yield inner if inner in MODULES else home or "__init__"


def test_the_stub_is_up_to_date():
    assert stub.STUB.read_text() == stub.text(), "run make stub"


def test_imports_point_one_way():
    graph = {name: set(imports(file)) - {name} for name, file in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) >= len(MODULES)
    layer = {name: place for place, name in enumerate(LAYERS.split())}
    for name, others in graph.items():
        assert all(layer[o.split(".")[0]] <= layer[name.split(".")[0]] for o in others), name


def test_no_folder_has_more_than_twenty_modules():
    assert max(Counter(file.parent for file in MODULES.values()).values()) <= 20


def test_public_names_pickle_under_the_top_level():
    assert {getattr(gw, name).__module__ for name in gw.__all__} == {"graywalk"}
    assert b"graywalk." not in pickle.dumps(next(gw.binary_trees(3).flips()))


def test_every_family_is_tested_and_the_large_ones_are_timed():
    timed = runpy.run_path(ROOT / "benchmarks" / "cases.py")["ARGUMENTS"]
    assert samples.ARGUMENTS.keys() == timed.keys() == FAMILIES.keys()


def test_the_manual_has_each_limit_in_a_row_of_its_own():
    page = (ROOT / "docs" / "limits.md").read_text()
    rows = re.findall(r"^\|.*?\| ([0-9,]+)(?: bytes)? \|.*\| `(\w+)` \|$", page, re.M)
    documented = {name: int(number.replace(",", "")) for number, name in rows}
    defined = {k: v.most for k, v in vars(limits).items() if isinstance(v, limits.Limit)}
    assert documented == defined
