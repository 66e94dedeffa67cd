"""What differs from one operating system to the next: memory, terminals and signals."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
"""Those besides Ctrl-C that ask a process to end."""


def memory() -> int:
    """The bytes that this process may use."""
    if sys.platform == "win32":
        return _memory_on_windows()
    import resource

    caps = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    caps += [resource.getrlimit(resource.RLIMIT_AS)[0], *cgroup_limits(Path("/"))]
    return min(cap for cap in caps if cap > 0)


def cgroup_limits(root: Path) -> Iterator[int]:
    """Those of this process's control group, and of each group above it, in either version.

    Slurm sets the limit on the group of a job, and runs the process in one further down. In a
    container, the groups above its own are not mounted, and its own is at the top.
    """
    lines = []
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    for _, controllers, path in (line.split(":", 2) for line in lines):
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        own = PurePosixPath(path.lstrip("/"))
        for group in (own, *own.parents):
            with suppress(OSError, ValueError):  # it is not there, or says "max"
                yield int((root / "sys/fs/cgroup" / controllers / group / name).read_text())


def _memory_on_windows() -> int:
    import ctypes

    # A MEMORYSTATUSEX: its own size and a percentage in one word, and then the physical memory.
    status = (ctypes.c_uint64 * 8)(64)
    getattr(ctypes, "windll").kernel32.GlobalMemoryStatusEx(status)  # noqa: B009 (for mypy elsewhere)
    return int(status[1]) or sys.maxsize


def is_terminal(descriptor: int) -> bool:
    """To Windows, the device NUL is a terminal too, but it has no size."""
    try:
        return os.isatty(descriptor) and os.get_terminal_size(descriptor) is not None
    except OSError:
        return False
