"""A checkpoint and a pool of processes see each change in what a function reads, or refuse it."""

import builtins
import importlib
import multiprocessing
import os
import sqlite3
import subprocess
import sys
import textwrap
import zlib
from concurrent.futures import ProcessPoolExecutor

import pytest

import graywalk as gw
from graywalk.jobs import checkpoint_files

CODE = gw.permutations(3)
OPENING = """
import collections, dataclasses, functools, os, threading, tqdm
import own_settings
K = 1
"""
# The source of a function f, and a change that makes it twice as large.
CASES = {
    "an attribute": ("f = lambda p: own_settings.k", "own_settings.k = 2"),
    "of a module in a module": (
        "own_settings.inner = __import__('own_inner'); f = lambda p: own_settings.inner.k",
        "own_settings.inner.k = 2",
    ),
    "a module handed on": (
        "read = lambda module: module.k; f = lambda p: read(own_settings)",
        "own_settings.k = 2",
    ),
    "a computed name": (
        "f = lambda p: getattr(own_settings, chr(107))",
        "own_settings.k = 2",
    ),
    "an import in the body": (
        "def f(p):\n    from own_settings import k\n    return k",
        "own_settings.k = 2",
    ),
    "a module's function": ("f = lambda p: own_settings.get()", "own_settings.k = 2"),
    "a method": (
        "class A:\n    def cost(self, p): return 1\nf = lambda p: A().cost(p)",
        "A.cost = lambda self, p: 2",
    ),
    "an inherited __call__": (
        "class A:\n    def __call__(self, p): return K\nclass B(A): pass\nf = B()",
        "K = 2",
    ),
    "a class's attribute": ("class A:\n    k = 1\nf = lambda p: A.k", "A.k = 2"),
    "a property": (
        "@dataclasses.dataclass\nclass A:\n    @property\n    def k(self): return K\n"
        "a = A(); f = lambda p: a.k",
        "K = 2",
    ),
    "a cached helper": (
        "@functools.cache\ndef g(n): return g(n - 1) if n else K\nf = lambda p: g(2)",
        "K = 2; g.cache_clear()",
    ),
    "a default factory": (
        "d = collections.defaultdict(lambda: K); f = lambda p: d.default_factory()",
        "K = 2",
    ),
    "a function's attribute": ("f = lambda p: f.k\nf.k = 1", "f.k = 2"),
    "beside a lock": ("lock = threading.Lock()\ndef f(p):\n    with lock: return K", "K = 2"),
}
REFUSED_IN_A_POOL = {
    "an installed module": ("tqdm.own_k = 1; f = lambda p: tqdm.own_k", "tqdm.own_k = 2"),
    "the environment": (
        "os.environ['OWN_K'] = '1'; f = lambda p: int(os.environ['OWN_K'])",
        "os.environ['OWN_K'] = '2'",
    ),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modules")
    settings = "import sqlite3\nk = 1\nunused = sqlite3.connect(':memory:')\ndef get(): return k\n"
    (folder / "own_settings.py").write_text(settings)
    (folder / "own_inner.py").write_text("k = 1\n")
    sys.path.append(str(folder))
    yield folder
    sys.path.remove(str(folder))


@pytest.fixture(scope="module")
def pool(folder):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as made:
        yield made


@pytest.fixture
def module_of(folder):
    def load(source):
        name = f"own_{zlib.crc32(source.encode())}"
        (folder / f"{name}.py").write_text(OPENING + textwrap.dedent(source))
        for old in (name, "own_settings", "own_inner"):
            sys.modules.pop(old, None)
        importlib.invalidate_caches()
        module = importlib.import_module(name)
        if "getattr" in source:  # then all of it may be read
            del module.own_settings.unused, module.own_settings.sqlite3
        return module

    yield load
    os.environ.pop("OWN_K", None)


@pytest.mark.parametrize("name", CASES | REFUSED_IN_A_POOL)
def test_a_checkpoint_notices_a_change(name, module_of, tmp_path):
    source, change = (CASES | REFUSED_IN_A_POOL)[name]
    for _ in range(2):
        module = module_of(source)
        assert gw.total(CODE, module.f, checkpoint=tmp_path / "c") == 6
    exec(change, vars(module))
    with pytest.raises(gw.InputError, match="another job"):
        gw.total(CODE, module.f, checkpoint=tmp_path / "c")


@pytest.mark.parametrize("name", CASES)
def test_a_pool_sees_a_change(name, module_of, pool):
    module = module_of(CASES[name][0])
    assert gw.total(CODE, module.f, pool) == 6
    exec(CASES[name][1], vars(module))
    assert gw.total(CODE, module.f, pool) == 12


@pytest.mark.parametrize("name", REFUSED_IN_A_POOL)
def test_a_pool_refuses_a_setting_that_differs_there(name, module_of, pool):
    gw.total(CODE, len, pool)  # its process has started by now
    with pytest.raises(gw.InputError, match="another value in a worker"):
        gw.total(CODE, module_of(REFUSED_IN_A_POOL[name][0]).f, pool)


def test_what_cannot_be_seen_into_is_refused(pool, tmp_path):
    database = sqlite3.connect(":memory:", check_same_thread=False)
    for function, what in [
        (lambda p: database.total_changes, "the Connection in database"),
        (lambda p: len(globals()), r"globals\(\)"),
    ]:
        with pytest.raises(gw.InputError, match=what):
            gw.total(CODE, function, checkpoint=tmp_path / "c")
        with pytest.raises(gw.InputError, match=what):
            gw.total(CODE, function, pool)
    assert not os.listdir(tmp_path)


def test_a_checkpoint_knows_its_family(tmp_path):
    gw.total(gw.permutations(3), "descents", checkpoint=tmp_path / "c")
    with pytest.raises(gw.InputError, match="another job"):
        gw.total(gw.signed_permutations(3), "descents", checkpoint=tmp_path / "c")


def test_a_file_without_details_is_resumed_with_a_warning(module_of, tmp_path, monkeypatch):
    function, as_bytes = module_of(CASES["an attribute"][0]).f, checkpoint_files._as_bytes

    def as_released(value):
        return as_bytes({k: value[k] for k in ("job", "state")} if type(value) is dict else value)

    with monkeypatch.context() as patch:
        patch.setattr(checkpoint_files, "_as_bytes", as_released)
        gw.total(CODE, function, checkpoint=tmp_path / "c")
    with pytest.warns(gw.GraywalkWarning, match="did not record"):
        assert gw.total(CODE, function, checkpoint=tmp_path / "c") == 6


@pytest.mark.parametrize(
    "job",
    [
        lambda file: gw.total(gw.permutations(6), "descents", checkpoint=file),
        lambda file: gw.find(gw.permutations(6), lambda p: p[0] == 3, checkpoint=file),
        lambda file: gw.characteristic_polynomial(gw.named_arrangement("D4"), checkpoint=file),
        lambda file: gw.characteristic_polynomial(
            gw.named_arrangement("resonance", 4), checkpoint=file
        ),
        lambda file: gw.characteristic_polynomial(
            gw.acyclic_orientations(["ab", "bc", "cd", "da"], False), checkpoint=file
        ),
    ],
)
def test_a_finished_job_writes_nothing(job, tmp_path, monkeypatch):
    expected = job(tmp_path / "c")
    monkeypatch.setattr(checkpoint_files, "replacing", lambda path: pytest.fail("it wrote"))
    assert job(tmp_path / "c") == expected


@pytest.mark.usefixtures("always_compiled")
def test_a_broken_numba_is_not_called_missing(monkeypatch):
    def failing(name, *more, own=builtins.__import__, **options):
        if name == "numba":
            raise ImportError("Numba needs NumPy 1.2 or less")
        return own(name, *more, **options)

    monkeypatch.setattr(builtins, "__import__", failing)
    with pytest.warns(gw.GraywalkWarning, match="is installed, but .* needs NumPy 1.2"):
        assert gw.total(CODE, lambda p: p[0] + 12345) == 12 + 6 * 12345


BESIDE_A_LIBRARY = """
from concurrent.futures import ProcessPoolExecutor
import graywalk as gw, library, mine

def score(p):
    return library.first(p) * mine.scaled(1)

with ProcessPoolExecutor(2) as pool:
    for mine.FACTOR in (1, 5):
        print(gw.total(gw.permutations(4), score, executor=pool))
"""


def test_a_library_that_is_installed_on_the_python_path_is_sent_by_name(tmp_path):
    """As with a cluster's modules, or `pip install --target`. It cannot be sent by value."""
    (tmp_path / "library-1.dist-info").mkdir()
    (tmp_path / "library-1.dist-info/RECORD").write_text("library.py,,\n")
    (tmp_path / "library.py").write_text(
        "import weakref\nclass Unsendable:\n    __slots__ = ()\n    own = weakref.ref(len)\n"
        "def first(p):\n    return p[0] if Unsendable else 0\n"
    )
    (tmp_path / "mine.py").write_text("FACTOR = 0\ndef scaled(x):\n    return FACTOR * x\n")
    output = subprocess.check_output([sys.executable, "-c", BESIDE_A_LIBRARY], cwd=tmp_path)
    assert output.split() == [b"60", b"300"]
