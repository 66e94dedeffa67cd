"""Stopwatches. Each returns work done per second, so that more is better."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import deque
from contextlib import contextmanager
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
GRAYWALK = Path(sys.executable).with_name("graywalk")
SCRATCH = tempfile.TemporaryDirectory()


def speed(job, work=1):
    start = time.perf_counter()
    job()
    return work / (time.perf_counter() - start)


def rows(blocks, size):
    return speed(lambda: deque(blocks(), maxlen=1), size)


def loop(make):
    def run():
        for _x in make():
            pass

    return speed(run)


def process(*command, work=1):
    return speed(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True), work)


@cache
def compiled(name):
    program = Path(SCRATCH.name) / name
    subprocess.run(["cc", "-O3", "-o", program, HERE / f"{name}.c", "-lm"], check=True)
    return program


def in_c(name, arguments, text="", by_its_own_clock=False):
    command, streams = [compiled(name), *arguments.split()], {"stderr": subprocess.PIPE}
    start = time.perf_counter()
    done = subprocess.run(
        command, input=text.encode(), stdout=subprocess.DEVNULL, check=True, **streams
    )
    seconds = time.perf_counter() - start
    if by_its_own_clock:
        seconds = float(re.search(rb"seconds=([0-9.]+)", done.stderr)[1])
    return int(re.search(rb"count=(\d+)", done.stderr)[1]) / seconds


def baseline(arguments):
    return in_c("baseline", arguments)


def as_text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def cones(mode, rows):
    return in_c("cones", mode, as_text([(len(rows), len(rows[0])), *rows]))


def program(names, arguments, text, work):
    """None where it is not installed."""
    path = next(filter(None, map(shutil.which, names)), None)
    options = {"input": text.encode(), "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return path and speed(lambda: subprocess.run([path, *arguments], check=True, **options), work)


@contextmanager
def one_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def peer(python, job):
    """None where the other library is not installed."""
    done = subprocess.run([python, HERE / "peers.py", job], capture_output=True, text=True)
    if "ModuleNotFoundError" in done.stderr:
        return None
    done.check_returncode()
    return 1 / float(done.stdout)


def in_fresh_process(statement):
    """The seconds that a statement takes, and the process's peak memory in MiB (Linux)."""
    script = (
        "import re, time, networkx, graywalk as gw, inputs\n"
        "status = lambda: open('/proc/self/status').read()\n"
        f"start = time.perf_counter()\n{statement}\n"
        "print(time.perf_counter() - start, re.search(r'VmHWM:\\s*(\\d+)', status())[1])"
    )
    seconds, kib = subprocess.check_output([sys.executable, "-c", script], cwd=HERE).split()
    return float(seconds), int(kib) / 1024
