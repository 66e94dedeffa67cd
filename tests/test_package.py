import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import stub

from graywalk import limits

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src" / "graywalk"
MODULES = {
    ".".join(file.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): file
    for file in SOURCE.rglob("*.py")
}
LAYERS = """errors limits arguments progress public catalogue __init__ engine lattices arrangements
            languages code orders families polytopes pictures searches formats cli __main__"""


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


def test_no_two_files_share_a_name():
    names = Counter(name.split(".")[-1] for name in MODULES)
    assert [name for name, times in names.items() if times > 1] == []


def test_every_limit_is_documented():
    page = (ROOT / "docs" / "limits.md").read_text()
    for limit in vars(limits).values():
        assert not isinstance(limit, limits.Limit) or f"{limit.most:,}" in page
