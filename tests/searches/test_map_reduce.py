import math
import multiprocessing
import operator
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from distributed import Client, LocalCluster
from oracles import examples

import graywalk as gw
from graywalk.progress import on_count
from graywalk.searches import shares
from graywalk.searches.batches import Source

CODES = [
    gw.permutations(0),
    gw.permutations(5)[:0],
    gw.permutations(7)[4000:17:-1],
    gw.regions(examples.FORTY),
    gw.regions(examples.type_d(4), gray=False),
    gw.permutations(8, avoid=["2413", "3142"])[::-1],
    gw.symmetric_triangulations(5),
    gw.rectangulations(6, generic=True),
    gw.quotient(gw.regions(examples.FORTY), "boolean"),
]


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_blocks_combine_in_order(code, processes, monkeypatch):
    monkeypatch.setattr(shares, "_TURN_SECONDS", 0)  # threads hand back their shares each block
    with ThreadPoolExecutor(3) as threads:
        for executor in (None, threads, processes):
            done = []
            rows = gw.map_reduce(
                code, np.ndarray.tolist, operator.add, executor, rows=50, progress=done.append
            )
            assert rows == np.asarray(code).tolist() and sum(done) == code.size


def test_an_uneven_tree_splits_evenly():
    sizes = gw.map_reduce(
        gw.permutations(9, avoid="1423"), lambda b: [len(b)], operator.add, workers=3
    )
    assert len(sizes) == 12 and max(sizes) - min(sizes) <= 1


def test_a_worker_does_not_count_the_tree_again():
    code = gw.permutations(9, avoid="1423")
    checkpoint = code._family.order.tree.checkpoint(50_000)
    rows = SimpleNamespace(
        results=lambda blocks: ((block.tolist(), len(block)) for block in blocks),
        is_final=operator.not_,
        is_full=operator.not_,
        note=id,
    )
    fresh = shares.Search(gw.permutations(9, avoid="1423"), Source(), rows, 9)
    counted = []
    token = on_count.set(counted.append)
    _, result, _ = shares.Share(range(50_000, 50_005), checkpoint=checkpoint).take_turn(fresh)
    on_count.reset(token)
    assert result == (np.asarray(code[50_000:50_005]).tolist(),) and not counted


def test_an_exception_stops_the_rest(processes):
    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        gw.map_reduce(gw.permutations(20), lambda block: 1 // int(block[0, 0] != 1), max)
    assert threading.active_count() <= threads
    with pytest.raises(TypeError):
        gw.map_reduce(gw.permutations(20), math.sqrt, max, processes)
    with pytest.raises(TypeError, match="Dask"):
        gw.map_reduce(gw.permutations(3), len, max, "threads")


@pytest.mark.parametrize("pool", ["nullcontext()", "ProcessPoolExecutor(2)"])
def test_progress_shows_and_ctrl_c_stops_it(started, pool):
    script = (
        "import graywalk as gw\nfrom contextlib import *\nfrom concurrent.futures import *\n"
        f"with {pool} as pool: gw.map_reduce(gw.permutations(20), len, max, pool, progress=True)"
    )
    with started([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        assert b"0%" in process.stderr.read(20)
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]


def test_a_cluster_survives_the_death_of_a_worker():
    code = gw.permutations(9, avoid="231")

    def slowly(block):
        time.sleep(0.04)
        return block.tolist()

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(rows):
            if victims:
                os.kill(victims.pop(), signal.SIGKILL)

        rows = gw.map_reduce(code, slowly, operator.add, client, rows=40, progress=kill_one)
        assert rows == np.asarray(code).tolist() and not victims
        with pytest.raises(ZeroDivisionError):
            gw.map_reduce(code, lambda block: 1 / 0, max, client)


@pytest.mark.parametrize("gray", [False, "near"])
def test_a_tree_of_one_piece_is_shared_by_indices(gray):
    code = gw.regions(np.random.default_rng(0).integers(-9, 10, (12, 3)), gray=gray)
    parts = gw.map_reduce(code, lambda block: [block.tolist()], operator.add, workers=3)
    assert len(parts) == 12
    assert [row for part in parts for row in part] == np.asarray(code).tolist()
