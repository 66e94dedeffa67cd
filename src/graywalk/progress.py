"""A progress bar on standard error, which appears only once a job has proved slow."""

import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Advance = Callable[[int], Any]


@contextmanager
def progress_bar(total: int | None, shown: bool) -> Iterator[Advance]:
    """A function to call with each number of rows done."""
    if not shown:
        yield lambda rows: None
        return
    began, done = time.monotonic(), 0
    bar: Any = None

    def advance(rows: int) -> None:
        nonlocal done, bar
        done += rows
        if bar is not None:
            bar.update(rows)
        elif time.monotonic() > began + 0.5:
            bar = _bar(total, done)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


def _bar(total: int | None, done: int) -> Any:
    from tqdm import tqdm

    # The time left for a longer listing does not fit a float, or a lifetime.
    known = total if total is not None and total < 10**24 else None
    columns = (os.get_terminal_size(2) if os.isatty(2) else shutil.get_terminal_size()).columns
    size = {"ncols": columns or 80, "nrows": 20}
    return tqdm(total=known, initial=done, unit=" rows", unit_scale=True, leave=False, **size)
