"""A progress bar on standard error, which appears only once a job has proved slow."""

import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from graywalk.machine import is_terminal

Advance = Callable[[int], Any]
Report = Callable[[str, float], Any]
"""Told of the stage that a job is in, and of the share of that stage which is done."""

_SLOW = 0.5  # seconds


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
        elif time.monotonic() > began + _SLOW:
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
    return tqdm(total=known, initial=done, unit=" rows", unit_scale=True, leave=False, **_size())


def _size() -> dict[str, Any]:
    columns = (os.get_terminal_size(2) if is_terminal(2) else shutil.get_terminal_size()).columns
    return {"ncols": columns or 80, "nrows": 20}


@contextmanager
def stages_bar(shown: bool) -> Iterator[Report]:
    """Each stage gets a bar with an estimate of the time that it still needs."""
    began = time.monotonic()
    bar: Any = None

    def report(stage: str, share: float) -> None:
        nonlocal bar
        if bar is not None and bar.desc == stage:
            bar.update(share - bar.n)
        elif shown and time.monotonic() > began + _SLOW:
            from tqdm import tqdm

            if bar is not None:
                bar.close()
            layout = "{l_bar}{bar}| {elapsed}, about {remaining} left"
            looks = {"bar_format": layout, "leave": False, "smoothing": 0, "miniters": 0}
            bar = tqdm(desc=stage, total=1, initial=share, **looks, **_size())

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
