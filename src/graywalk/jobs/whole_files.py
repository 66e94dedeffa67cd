"""Write a file whole or not at all."""

import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

_TRIES, _PAUSE = 10, 0.1  # seconds; a virus scanner soon lets go of a file


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A new file beside `path`, which takes its place only if the block ends without an error."""
    target, exists = os.path.realpath(path), os.path.exists(path)
    if exists:
        os.close(os.open(target, os.O_WRONLY))  # respect a file that is read-only
    partial = os.path.join(os.path.dirname(target), f".graywalk-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as file:
            if exists:
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
            yield file
        _replace(partial, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(partial)


def _replace(partial: str, target: str) -> None:
    """Windows refuses while any program has either file open."""
    for tries_left in reversed(range(_TRIES)):
        try:
            return os.replace(partial, target)
        except PermissionError as error:
            if sys.platform != "win32":
                raise
            if not tries_left:
                raise PermissionError(error.errno, "another program has it open") from None
            time.sleep(_PAUSE)
