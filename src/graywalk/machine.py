"""What differs from one operating system to the next: memory, cores, terminals and signals."""

import math
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
"""Those besides Ctrl-C that ask a process to end."""
STOPPING_SIGNALS = [signal.SIGINT, *ENDING_SIGNALS]
"""Ctrl-C first, and then those."""


def memory() -> int:
    """The bytes that this process may use."""
    if sys.platform == "win32":
        return _memory_on_windows()
    import resource

    caps = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    caps += [resource.getrlimit(resource.RLIMIT_AS)[0], *_own_limits()]
    return min(cap for cap in caps if cap > 0)


@cache
def _own_limits() -> list[int]:
    """Reading these files takes longer than a small search."""
    return list(cgroup_limits(Path("/")))


def cores() -> int:
    """How many this process may use, within the quota of a container or of a Slurm job."""
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    caps = [len(allowed) if allowed else os.cpu_count() or 1, *_own_quotas()]
    given = os.environ.get("SLURM_CPUS_PER_TASK") or os.environ.get("SLURM_CPUS_ON_NODE") or ""
    return min(caps + [int(given)] if given.isdecimal() and int(given) else caps)


@cache
def _own_quotas() -> list[int]:
    return list(cgroup_quotas(Path("/")))


def cgroup_quotas(root: Path) -> Iterator[int]:
    """The cores' worth of time that each control group allows, rounded up."""
    for folder, is_first_version in _cgroups(root, "cpu"):
        with suppress(OSError, ValueError):  # it is not there, or says "max"
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if is_first_version else ("cpu.max",)
            quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
            if quota > 0 and period > 0:
                yield math.ceil(quota / period)


def cgroup_limits(root: Path) -> Iterator[int]:
    """The bytes that each control group allows."""
    for folder, is_first_version in _cgroups(root, "memory"):
        with suppress(OSError, ValueError):  # it is not there, or says "max"
            name = "memory.limit_in_bytes" if is_first_version else "memory.max"
            yield int((folder / name).read_text())


def _cgroups(root: Path, controller: str) -> Iterator[tuple[Path, bool]]:
    """The folder of this process's control group and of each above it, and if it is of version 1.

    Slurm sets a limit on the group of a job, and runs the process in one further down. In a
    container, the groups above its own are not mounted, and its own is at the top.
    """
    lines = []
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    for _, controllers, path in (line.split(":", 2) for line in lines):
        if not controllers or controller in controllers.split(","):
            own = PurePosixPath(path.lstrip("/"))
            for group in (own, *own.parents):
                yield root / "sys/fs/cgroup" / controllers / group, bool(controllers)


def _memory_on_windows() -> int:
    import ctypes

    # A MEMORYSTATUSEX: its own size and a percentage in one word, and then the physical memory.
    status = (ctypes.c_uint64 * 8)(64)
    getattr(ctypes, "windll").kernel32.GlobalMemoryStatusEx(status)  # noqa: B009 (for mypy elsewhere)
    return int(status[1]) or sys.maxsize


def is_notebook() -> bool:
    """Whether this is the kernel of Jupyter, or of another notebook that runs IPython."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")


def is_terminal(descriptor: int) -> bool:
    """To Windows, the device NUL is a terminal too, but it has no size."""
    try:
        return os.isatty(descriptor) and os.get_terminal_size(descriptor) is not None
    except OSError:
        return False
