import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy.linalg import block_diag

import graywalk as gw
from graywalk import limits
from graywalk.arrangements.counting import by_restrictions
from graywalk.jobs import checkpoint_files, schedule
from graywalk.jobs.checkpoint_files import CheckpointFile

_RANDOM = np.random.default_rng(0).integers(-2, 3, (34, 6))
_RESONANCE = np.array(gw.named_arrangement("resonance", 7).normals)
ROWS = {
    "by symmetry": _RESONANCE,
    "small integers": _RANDOM,
    "large integers": _RANDOM * 10**9 + (_RANDOM == 1),
    "floats": _RANDOM @ np.random.default_rng(0).normal(size=(6, 6)),
    "a product": block_diag(_RANDOM, _RESONANCE, [[1]]),
}


@pytest.fixture(scope="module")
def expected():
    return {name: gw.Arrangement(rows).characteristic_polynomial for name, rows in ROWS.items()}


def test_executors(expected):
    import distributed

    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        ThreadPoolExecutor(5) as threads,
        ProcessPoolExecutor(2, get_context("spawn")) as processes,
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        for executor in (threads, processes, client):
            for name, rows in ROWS.items():
                assert (
                    gw.characteristic_polynomial(gw.Arrangement(rows), executor) == expected[name]
                )


def test_the_chromatic_polynomial():
    graph = nx.cycle_graph(5)
    graph.add_node("alone")
    theirs = sympy.Poly(nx.chromatic_polynomial(graph)).all_coeffs()
    assert list(gw.characteristic_polynomial(gw.acyclic_orientations(graph, False))) == theirs


class CrashError(Exception):
    pass


@pytest.mark.parametrize(("name", "memory"), [*((n, 10**9) for n in ROWS), ("by symmetry", 10**5)])
def test_a_count_goes_on_from_any_save(name, memory, expected, tmp_path, monkeypatch):
    saves = []

    def save_and_crash(self, state):
        saves.append(None)
        if len(saves) % 7 == 0:
            self.save(state())
            raise CrashError

    monkeypatch.setattr(CheckpointFile, "save_if_due", save_and_crash)
    monkeypatch.setattr(schedule, "_THREAD_SECONDS", 0.0005)
    monkeypatch.setattr(by_restrictions, "_WORTH_WORKERS", 1_000)
    monkeypatch.setattr(limits, "memory", lambda: memory)
    for _ in range(500):
        try:
            found = gw.characteristic_polynomial(
                gw.Arrangement(ROWS[name]), None, 2, tmp_path / "c"
            )
            break
        except CrashError:
            continue
    assert found == expected[name]
    assert len(saves) >= 7
    del saves[:]
    assert (
        gw.characteristic_polynomial(gw.Arrangement(ROWS[name]), checkpoint=tmp_path / "c") == found
    )
    assert not saves


def test_after_a_kill(tmp_path):
    command = [sys.executable, "-m", "graywalk", "count", "regions", "threshold:9"]
    command += ["--checkpoint", path := tmp_path / "count"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as first:
        while first.poll() is None and not (path.exists() and path.stat().st_size > 1000):
            time.sleep(0.01)
        first.kill()
    assert int(subprocess.check_output(command)) == 144_130_531_453_121_108


def test_a_wrong_file_is_refused_and_kept(tmp_path):
    path, ours = tmp_path / "count", gw.Arrangement(_RANDOM)
    gw.characteristic_polynomial(ours, checkpoint=path)
    whole = path.read_bytes()
    for content, what, message in [
        (whole, gw.Arrangement(_RANDOM[1:]), "belongs to another job"),
        (whole, gw.Arrangement(_RANDOM, range(34)), "belongs to another job"),
        (whole[:-1], ours, "is damaged"),
        (whole + b"x", ours, "is damaged"),
        (whole[:-9] + bytes([whole[-9] ^ 1]) + whole[-8:], ours, "is damaged"),
        (whole.replace(b"checkpoint 1", b"checkpoint 2"), ours, "has the format 2"),
        (b"my thesis", ours, "is no checkpoint"),
        (b"", ours, "is no checkpoint"),
    ]:
        path.write_bytes(content)
        with pytest.raises(gw.InputError, match=message):
            gw.characteristic_polynomial(what, checkpoint=path)
        assert path.read_bytes() == content
    for other, message in [(tmp_path / "no" / "folder", "cannot write"), (tmp_path, "no ordinary")]:
        with pytest.raises(gw.InputError, match=message):
            gw.characteristic_polynomial(ours, checkpoint=other)


def test_a_failed_save_leaves_the_last_one(tmp_path, monkeypatch):
    (file := CheckpointFile(tmp_path / "c", "job")).save(1)
    monkeypatch.setattr(checkpoint_files.os, "fsync", lambda _: os.close(-1))
    with pytest.raises(gw.InputError, match="cannot write"):
        file.save(2)
    assert (CheckpointFile(tmp_path / "c", "job").state, os.listdir(tmp_path)) == (1, ["c"])


def test_values_keep_their_types(tmp_path):
    state = [10**5000, -0.0, float("inf"), Fraction(1, 3), Decimal("1.50"), 2j, b"\n", "é\n", None]
    state += [{(1, True): frozenset([1.0])}, np.eye(2, dtype="i1"), np.array([[2**70]], object)]
    CheckpointFile(tmp_path / "c", "job").save(state)
    back = CheckpointFile(tmp_path / "c", "job").state
    assert (back[0], repr(back[1:])) == (state[0], repr(state[1:]))


def test_the_bar_has_an_estimate(capsys, monkeypatch):
    monkeypatch.setattr("graywalk.progress._SLOW", 0)
    for name, stage in (("by symmetry", "flats of rank"), ("floats", "restrictions")):
        gw.characteristic_polynomial(gw.Arrangement(ROWS[name]), progress=True)
        shown = capsys.readouterr().err
        assert stage in shown
        assert " left" in shown


@pytest.mark.parametrize("signed", [False, True])
def test_a_sweep_goes_on_from_any_save(signed, tmp_path, monkeypatch):
    def polynomial(file):
        edges = list(nx.grid_2d_graph(3, 4).edges)
        if signed:
            edges = [(u, v, (-1) ** (k % 3)) for k, (u, v) in enumerate(edges)]
        make = gw.signed_acyclic_orientations if signed else gw.acyclic_orientations
        return gw.characteristic_polynomial(make(edges, False), checkpoint=file)

    def save(self, state):
        CheckpointFile.save(self, state())
        saves.append((tmp_path / "c").read_bytes())

    saves = []
    monkeypatch.setattr(CheckpointFile, "save_if_due", save)
    assert polynomial(tmp_path / "c") == polynomial(None)
    for k, stored in enumerate(first := saves[:]):
        (tmp_path / "c").write_bytes(stored)
        saves.clear()
        assert (polynomial(tmp_path / "c"), len(saves)) == (polynomial(None), len(first) - k - 1)
    assert len(first) == 24
