import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# A shell's background job ignores Ctrl-C, and so would the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def graywalk(tmp_path):
    """Run the command line in an empty folder. No run may end in a traceback."""

    def run(*arguments, stdin=b"", **options):
        options.setdefault("stdout", subprocess.PIPE)
        command = [sys.executable, "-m", "graywalk", *map(str, arguments)]
        done = subprocess.run(
            command, input=stdin, stderr=subprocess.PIPE, cwd=tmp_path, timeout=60, **options
        )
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
    from graywalk.searches.questions import running

    monkeypatch.setattr(running, "_COMPILING_SECONDS", 0)
    monkeypatch.setattr(running, "_STARTING_SECONDS", 0)
