"""What differs between operating systems. `make windows` runs these under Wine."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from marks import posix_only

import graywalk as gw
from graywalk import machine, progress

SPAWNED = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import graywalk as gw

def fixed_points(p):
    return sum(x == i + 1 for i, x in enumerate(p))

if __name__ == "__main__":
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        print(gw.distribution(gw.permutations(7), fixed_points, pool)[0])
        print(gw.total(gw.combinations(12, 5), None, pool, weights=[1] * 12))
        resonance = gw.named_arrangement("resonance", 5)
        print(sum(map(abs, gw.characteristic_polynomial(resonance, pool))))
"""


def test_processes_that_are_spawned(saved):
    printed = subprocess.check_output([sys.executable, saved(SPAWNED, "job.py")], input=b"")
    assert list(map(int, printed.split())) == [1854, 5 * 792, 11292]


@pytest.mark.parametrize("form", ["text", "csv", "jsonl"])
def test_a_listing_has_the_same_bytes_everywhere(graywalk, tmp_path, form):
    shown = graywalk("list", "permutations", 3, "--format", form).stdout
    graywalk("list", "permutations", 3, "--format", form, "-o", "out")
    assert (tmp_path / "out").read_bytes() == shown
    assert shown.count(b"\n") >= 6 and b"\r" not in shown


@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_either_line_end_is_read(graywalk, saved, end):
    table = end.join([b"1 0", b"0 1", b"1 1", b""])
    assert graywalk("count", "regions", saved(table)).stdout == b"6\n"
    assert graywalk("count", "regions", "-", stdin=table).stdout == b"6\n"
    listing = graywalk("list", "permutations", 3).stdout.replace(b"\n", end)
    assert graywalk("verify", "permutations", 3, stdin=listing).returncode == 0


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_console_that_is_not_utf_8(graywalk, saved, encoding):
    console = {"env": os.environ | {"PYTHONIOENCODING": encoding}}
    graph = saved("Erdős 東\n", "Erdős.txt")
    done = graywalk("list", "acyclic-orientations", graph, "--labels", "--format", "csv", **console)
    assert done.stdout.decode("utf-8").startswith("Erdős->東\n")
    assert graywalk("check", "acyclic-orientations", graph, **console).returncode == 0
    assert graywalk("list", "--help", **console).returncode == 0
    missing = graywalk("count", "regions", "東.csv", **console)
    assert missing.returncode == 2 and ".csv" in missing.err


def test_replacing_a_file_that_is_open(graywalk, saved, tmp_path):
    old = saved("precious", "out.txt")
    with old.open():
        done = graywalk("list", "permutations", 2, "-o", old)
    if sys.platform == "win32":
        assert (done.returncode, old.read_bytes()) == (2, b"precious")
        assert "another program has it open" in done.err
    else:
        assert (done.returncode, old.read_bytes()) == (0, b"1 2\n2 1\n")
    assert os.listdir(tmp_path) == ["out.txt"]


@pytest.mark.parametrize(
    ("groups", "files", "least"),
    [
        ("0::/", {"memory.max": 700}, 700),
        ("0::/job/step", {"job/memory.max": 500, "job/step/memory.max": "max"}, 500),
        (
            "5:cpu,cpuacct:/other\n4:memory:/slurm/job/step",
            {
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                "memory/slurm/job/memory.limit_in_bytes": 300,
                "memory/slurm/job/step/memory.limit_in_bytes": 900,
                "memory/other/memory.limit_in_bytes": 1,
            },
            300,
        ),
        ("4:memory:/outside/container", {"memory/memory.limit_in_bytes": 200}, 200),
        ("0::/job", {"job/memory.max": "max"}, None),
    ],
)
def test_the_memory_limit_of_control_groups(tmp_path, groups, files, least):
    files = {f"sys/fs/cgroup/{name}": limit for name, limit in files.items()}
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert min(machine.cgroup_limits(tmp_path), default=None) == least


def test_the_memory_is_known():
    assert 2**27 < machine.memory() < 2**50


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, [3]),
        ("0::/", {"cpu.max": "50000 100000"}, [1]),
        (
            "4:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": "200000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            [2],
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_the_quota_of_a_container(membership, files, expected, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert list(machine.cgroup_quotas(tmp_path)) == expected


@pytest.mark.parametrize("name", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"])
def test_the_cores_of_a_slurm_job(name, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(machine, "_own_quotas", lambda: [8])
    assert machine.cores() == 8
    monkeypatch.setenv(name, "3")
    assert machine.cores() == 3


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(75, "01:15"), (4000, "1:06:40"), (10**6, "12 days"), (4672920 * 3600, "533 years")],
)
def test_the_time_left(seconds, words):
    assert progress.in_words(seconds) == words


def test_a_notebook_shows_progress(monkeypatch, capsys):
    shell = SimpleNamespace(kernel=None, config={})
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr(progress, "_SLOW", 0)
    gw.map_reduce(gw.permutations(4), len, max)
    assert "/24.0 [" in capsys.readouterr().err


@posix_only
@pytest.mark.parametrize("number", [2, 15])
def test_a_signal_in_a_callback_is_not_lost(number):
    script = f"""
import signal, time, weakref
from graywalk import cli
def command(*_, **__):
    thing = type("Thing", (), {{}})()
    watcher = weakref.ref(thing, lambda _: signal.raise_signal({number}))
    del thing
    for _ in range(3000):
        time.sleep(0.01)
cli.cli.main = command
cli.main()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode, done.stderr) == (128 + number, b"")
