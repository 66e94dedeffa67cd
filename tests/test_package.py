import ast
import re
from pathlib import Path

import graywalk as gw
from graywalk import limits

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src" / "graywalk"
LAYERS = """errors limits arguments progress engine lattices family lattice_methods gray_code
            arrangements languages families polytopes pictures searches formats cli"""


def test_the_stub_lists_the_top_level():
    stub = ast.parse((SOURCE / "__init__.pyi").read_text())
    homes = {
        name.name: node.module
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for name in node.names
    }
    assert homes == {name: getattr(gw, name).__module__ for name in gw.__all__}


def test_imports_point_one_way():
    layers = LAYERS.split()
    for place, layer in enumerate(layers):
        for file in [*SOURCE.glob(f"{layer}.py"), *SOURCE.glob(f"{layer}/*.py")]:
            assert set(re.findall(r"from graywalk\.(\w+)", file.read_text())) <= set(
                layers[: place + 1]
            )


def test_every_limit_is_documented():
    page = (ROOT / "docs" / "limits.md").read_text()
    for limit in vars(limits).values():
        assert not isinstance(limit, limits.Limit) or f"{limit.most:,}" in page
