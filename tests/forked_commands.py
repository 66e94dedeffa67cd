"""Run the command line in a fork of a process that has imported it, which spares its start.

Each command still has a process, streams and signal handlers of its own.
"""

import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import tempfile
import traceback
from contextlib import suppress

_SECONDS = 60
_HEAVY = "networkx scipy.optimize scipy.sparse.csgraph matplotlib.figure openpyxl flint tqdm"


class Server:
    def __init__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = subprocess.Popen([sys.executable, __file__], **pipes)

    def run(self, arguments, stdin, folder):
        pickle.dump((arguments, stdin, str(folder), dict(os.environ)), self._process.stdin)
        self._process.stdin.flush()
        return subprocess.CompletedProcess(arguments, *pickle.load(self._process.stdout))

    def close(self):
        self._process.communicate()


def _command(arguments, folder, environment, files):
    for descriptor, file in enumerate(files):
        os.dup2(file.fileno(), descriptor)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115 (the old one has our own requests)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:] = arguments
    signal.alarm(_SECONDS)
    try:
        sys.modules["graywalk.cli"].main()
    except SystemExit as ending:
        return ending.code or 0
    except BaseException:
        traceback.print_exc()
        return 1


def _serve():
    import graywalk

    ours = [module.name for module in pkgutil.walk_packages(graywalk.__path__, "graywalk.")]
    for name in [*ours, *_HEAVY.split()]:
        if not name.endswith(("__main__", "_wide")) and ".jit." not in name:
            with suppress(ImportError):
                __import__(name)
    while sys.stdin.buffer.peek():
        arguments, stdin, folder, environment = pickle.load(sys.stdin.buffer)
        files = [tempfile.TemporaryFile() for _ in range(3)]  # noqa: SIM115
        files[0].write(stdin)
        files[0].seek(0)
        if not (child := os.fork()):
            status = _command(arguments, folder, environment, files)
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)
        answer = [os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])]
        for file in files:
            file.seek(0)
            answer.append(file.read())
            file.close()
        pickle.dump((answer[0], *answer[2:]), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
