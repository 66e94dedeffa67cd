import gc
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import forked_commands
import pytest
from hypothesis import HealthCheck, settings

# The workers already use every core, and idle threads of BLAS would spin beside them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# Numba, Matplotlib and the oracles make millions of objects, which the default scans far too often.
gc.set_threshold(100_000)

# A shell's background job ignores Ctrl-C, and so would the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """What was imported and collected stays to the end, so the collector need not scan it again."""
    gc.freeze()


@pytest.fixture(scope="session")
def _forks():
    server = forked_commands.Server() if sys.platform == "linux" else None
    yield server
    if server is not None:
        server.close()


@pytest.fixture
def graywalk(tmp_path, _forks):
    """Run the command line in an empty folder. No run may end in a traceback.

    With any option of `subprocess.run`, it gets a new interpreter, as the manual's commands do.
    """

    def run(*arguments, stdin=b"", **options):
        arguments = list(map(str, arguments))
        if options or _forks is None:
            options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
            command = [sys.executable, "-m", "graywalk", *arguments]
            done = subprocess.run(command, input=stdin, cwd=tmp_path, timeout=60, **options)
        else:
            done = _forks.run(arguments, stdin, tmp_path)
        done.out, done.err = (done.stdout or b"").decode(errors="replace"), done.stderr.decode()
        assert "Traceback" not in done.err
        return done

    return run


@pytest.fixture
def started():
    """Like `Popen`, but a failed test does not wait for an endless listing."""

    @contextmanager
    def start(command, **options):
        with subprocess.Popen(command, **options) as process:
            try:
                yield process
            finally:
                process.kill()

    return start


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def always_compiled(monkeypatch):
    """As if Numba took no time to start, so that small searches are compiled too."""
    from graywalk.searches.questions import one_pass

    monkeypatch.setattr(one_pass, "_COMPILING_SECONDS", 0)
    monkeypatch.setattr(one_pass, "_STARTING_SECONDS", 0)
