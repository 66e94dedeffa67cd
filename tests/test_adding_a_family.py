"""The family of docs/contributing.md, built outside the package, gets all the shared services."""

import importlib
import os
import pickle
import re
import subprocess
import sys
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

import graywalk as gw
from graywalk.formats.listings.writing import encoded_objects
from graywalk.searches.questions import one_pass
from graywalk.searches.questions.fusion import Fusion

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "contributing.md").read_text("utf-8")
FILES = dict(re.findall(r"^```python\n# (\w+\.py)\n(.*?)^```", PAGE, re.M | re.S))


def by_definition(n):
    if n <= 0:
        return [()]
    ones = [(1, 0, *rest)[:n] for rest in by_definition(n - 2)[::-1]]
    return [(0, *rest) for rest in by_definition(n - 1)[::-1]] + ones


def check_listing(code, expected):
    assert list(code) == expected and [code.index(x) for x in expected] == list(range(code.size))
    assert list(code[1:-1][::-1]) == expected[1:-1][::-1]
    changed = [np.flatnonzero(np.not_equal(*pair)).tolist() for pair in pairwise(expected)]
    assert [[flip] for flip in code.flips()] == changed
    assert list(pickle.loads(pickle.dumps(code[2:]))) == expected[2:]


def check_searches(code, expected, monkeypatch):
    weights = np.arange(len(expected[0])) ** 2 % 11 - 5
    sums = np.array(expected) @ weights
    assert gw.maximum(code, None, weights=weights) == (sums.max(), expected[sums.argmax()])
    folded = []

    def folds(*call, own=Fusion._folds):
        for result, count in own(*call):
            folded.append(count)
            yield result, count

    monkeypatch.setattr(Fusion, "_folds", folds)
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 1000)
    assert gw.total(code, lambda x: x[0] + x[-1], workers=2) == sum(x[0] + x[-1] for x in expected)
    assert sum(folded) > code.size / 2


@pytest.mark.skipif(os.name == "nt", reason="the kernel is built with the usual C compiler")
@pytest.mark.usefixtures("always_compiled")
def test_the_example(tmp_path, monkeypatch):
    assert sum(source.count("\n") for source in FILES.values()) < 150
    for name, source in FILES.items():
        (tmp_path / name).write_text(source)
    build = [sys.executable, "-m", "Cython.Build.Cythonize", "-i", "fibonacci_walker.py"]
    flags = {"CFLAGS": "-O0", "PYTHONPATH": str(ROOT / "src")}
    subprocess.run(build, cwd=tmp_path, env=os.environ | flags, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    fibonacci_strings = importlib.import_module("fibonacci").fibonacci_strings

    for n in range(9):
        strings = [x for x in product((0, 1), repeat=n) if (1, 1) not in pairwise(x)]
        assert sorted(by_definition(n)) == strings
        check_listing(fibonacci_strings(n), by_definition(n))
        assert len(fibonacci_strings(n).graph().edges) == sum(map(sum, strings))
    assert (1, 1, 0) not in fibonacci_strings(3)
    assert (long := fibonacci_strings(200)).index(long[10**40]) == 10**40
    encoder, blocks = encoded_objects(fibonacci_strings(3), "text", None)
    lines = b"".join(bytes(encoder.encode(block)) for block in blocks).decode().split()
    assert lines == ["".join(map(str, x)) for x in by_definition(3)]
    check_searches(fibonacci_strings(20), by_definition(20), monkeypatch)
