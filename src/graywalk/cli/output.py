"""Where output goes: data to a stream or, all or nothing, to a file; the rest to standard error."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from graywalk.engine import on_count
from graywalk.errors import (
    GraywalkError,
    InputError,
    NoPolytopeError,
    NotSupersolvableError,
    NotZigzagError,
)
from graywalk.progress import Advance, progress_bar

Write = Callable[[Any], None]


def tell(message: str) -> None:
    print(f"graywalk: {message}", file=sys.stderr)


def exit_status(error: GraywalkError) -> int:
    return 1 if isinstance(error, NotSupersolvableError | NotZigzagError | NoPolytopeError) else 2


@contextmanager
def destination(path: str | None = None) -> Iterator[Write]:
    """A function that writes bytes to `path`, or to standard output. A closed pipe is no error."""
    to_stream = path is None or path == "-"
    try:
        with _standard_output() if to_stream else _file(str(path)) as descriptor:
            yield lambda data: _write_all(descriptor, data)
    except BrokenPipeError:
        sys.exit(0)
    except OSError as error:
        name = "standard output" if to_stream else path
        raise InputError(f"cannot write {name}: {error.strerror}") from None


def is_stream(path: str | None) -> bool:
    """Whether bytes that go there are gone at once, as against a file that is replaced whole."""
    if path is None or path == "-":
        return True
    device = not os.path.isfile(path) or path.startswith(("/dev/std", "/dev/fd/"))
    return device and os.path.exists(path)


def _write_all(descriptor: int, data: Any) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


@contextmanager
def _standard_output() -> Iterator[int]:
    yield 1


@contextmanager
def _file(path: str) -> Iterator[int]:
    """Write beside the file, and put the result in its place only when it is whole."""
    exists = os.path.exists(path)
    if is_stream(path):
        with open(path, "ab") as device:
            yield device.fileno()
        return
    target = os.path.realpath(path)
    if exists:
        os.close(os.open(target, os.O_WRONLY))  # respect a file that is read-only
    partial = os.path.join(os.path.dirname(target), f".graywalk-{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as file:
            if exists:
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
            yield file.fileno()
        os.replace(partial, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(partial)


def progress(total: int | None, to_file: bool) -> AbstractContextManager[Advance]:
    """The bar shows only on a terminal that the data is not going to."""
    return progress_bar(total, os.isatty(2) and (to_file or not os.isatty(1)))


@contextmanager
def counting() -> Iterator[None]:
    """Show the progress of a count that has to walk."""
    with progress(None, to_file=True) as advance:
        token = on_count.set(advance)
        try:
            yield
        finally:
            on_count.reset(token)


def print_lines(lines: Iterable[str]) -> None:
    with destination() as write:
        write("".join(line + "\n" for line in lines).encode())


def chosen_format(form: str | None, path: str | None, formats: Sequence[str]) -> str:
    """The one asked for, or else the one that the file's suffix names, or else the first."""
    suffix = os.path.splitext((path or "").lower())[1][1:]
    return form or (suffix if suffix in formats else formats[0])


def spare_the_input(output: str | None, argument: str) -> None:
    if (
        output
        and all(map(os.path.isfile, (output, argument)))
        and os.path.samefile(output, argument)
    ):
        raise InputError(f"-o {output} would overwrite the input; choose another name")


def spare_the_terminal(form: str, output: str | None) -> None:
    if form in ("npy", "png", "pdf") and output in (None, "-") and os.isatty(1):
        raise InputError(f"{form} is binary and would garble the terminal; give -o FILE")
