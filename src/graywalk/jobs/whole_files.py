"""Write a file whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO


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
        os.replace(partial, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(partial)
