"""Where output goes: data to a stream or, all or nothing, to a file; the rest to standard error."""

import errno
import os
import sys
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import click

from graywalk import errors
from graywalk.jobs.whole_files import replacing
from graywalk.machine import is_terminal
from graywalk.progress import Advance, on_count, progress_bar

Write = Callable[[Any], None]

_GZIP_LEVEL, _GZIP_HEADER = 3, 16
_FORMAT_SUFFIXES = """xlsx xls xlsm ods tsv json jsonl ndjson csv npy npz parquet feather arrow h5
    hdf5 mat pkl pickle rds sqlite db xml html yaml yml tex pdf svg png jpg jpeg gif eps docx zip
    bz2 xz zst tar 7z off ext ine obj stl ply poly g6 gml graphml dot mtx"""


def tell(message: str) -> None:
    print(f"graywalk: {message}", file=sys.stderr)


@contextmanager
def telling_warnings() -> Iterator[None]:
    """Show each warning once, as a line like any other message."""
    told: set[str] = set()

    def show(message: Any, *_: Any, **__: Any) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", errors.GraywalkWarning)
        warnings.showwarning = show
        yield


def exit_status(error: errors.GraywalkError) -> int:
    refusals = errors.NotSupersolvableError, errors.NotZigzagError, errors.NotHamiltonianError
    return 1 if isinstance(error, (*refusals, errors.NoPolytopeError)) else 2


@contextmanager
def destination(path: str | None = None) -> Iterator[Write]:
    """A function that writes bytes to `path`, or to standard output. A closed pipe is no error."""
    to_stream = path is None or path == "-"
    try:
        with _standard_output() if to_stream else _file(str(path)) as descriptor:
            if not str(path).lower().endswith(".gz"):
                yield lambda data: _write_all(descriptor, data)
                return
            packer = zlib.compressobj(_GZIP_LEVEL, wbits=zlib.MAX_WBITS | _GZIP_HEADER)
            yield lambda data: _write_all(descriptor, packer.compress(data))
            _write_all(descriptor, packer.flush())
    except BrokenPipeError:
        sys.exit(0)
    except OSError as error:
        name = "standard output" if to_stream else path
        raise errors.InputError(f"cannot write {name}: {error.strerror}") from None


def is_stream(path: str | None) -> bool:
    """Whether bytes that go there are gone at once, as against a file that is replaced whole."""
    if path is None or path == "-":
        return True
    device = not os.path.isfile(path) or path.startswith(("/dev/std", "/dev/fd/"))
    return device and os.path.exists(path)


def _write_all(descriptor: int, data: Any) -> None:
    rest = memoryview(data)
    if sys.platform == "win32" and descriptor == 1 and is_terminal(1):
        # A console would read the bytes in its own code page. Python's stream gives it UTF-16.
        sys.stdout.buffer.write(rest)
        sys.stdout.buffer.flush()
        return
    try:
        while rest:
            rest = rest[os.write(descriptor, rest) :]
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:  # its word for a closed pipe
            raise BrokenPipeError from None
        raise


@contextmanager
def _standard_output() -> Iterator[int]:
    yield 1


@contextmanager
def _file(path: str) -> Iterator[int]:
    with open(path, "ab") if is_stream(path) else replacing(path) as file:
        yield file.fileno()


def progress(total: int | None, to_file: bool) -> AbstractContextManager[Advance]:
    """The bar shows only on a terminal that the data is not going to."""
    return progress_bar(total, is_terminal(2) and (to_file or not is_terminal(1)))


@contextmanager
def counting(shown: bool = True) -> Iterator[None]:
    """Show the progress of a count that has to walk."""
    with progress_bar(None, shown and is_terminal(2)) as advance:
        token = on_count.set(advance)
        try:
            yield
        finally:
            on_count.reset(token)


def print_lines(lines: Iterable[str]) -> None:
    with destination() as write:
        write("".join(line + "\n" for line in lines).encode())


def suffix_of(path: str | None) -> str:
    return os.path.splitext((path or "").lower().removesuffix(".gz"))[1][1:]


def chosen_format(form: str | None, path: str | None, formats: Sequence[str]) -> str:
    """The one asked for, or else the one that the file's suffix names, or else the first."""
    return form or (suffix_of(path) if suffix_of(path) in formats else formats[0])


def warn_of_suffix(form: str, output: str | None) -> None:
    if (suffix := suffix_of(output)) != form and suffix in _FORMAT_SUFFIXES.split():
        tell(f"warning: {output} is written as {form}, not as {suffix}; see --format")


def spare_the_input(output: str | None, argument: str) -> None:
    options = click.get_current_context().params
    for path in filter(None, (argument, *map(options.get, ("within", "fixed", "weights")))):
        if output and all(map(os.path.isfile, (output, path))) and os.path.samefile(output, path):
            raise errors.InputError(f"-o {output} would overwrite the input; choose another name")


def spare_the_terminal(form: str, output: str | None) -> None:
    if form in ("npy", "png", "pdf") and output in (None, "-") and is_terminal(1):
        raise errors.InputError(f"{form} is binary and would garble the terminal; give -o FILE")
