"""How a long job tells of its progress. A bar appears only once the job has proved slow."""

import os
import shutil
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from graywalk.machine import is_notebook, is_terminal

Advance = Callable[[int], Any]
Report = Callable[[str, float], Any]
"""Told of the stage that a job is in, and of the share of that stage which is done."""

on_count: ContextVar[Advance] = ContextVar("on_count", default=lambda leaves: None)
"""Told of each batch of objects that a count has walked past."""
is_cancelled: ContextVar[Callable[[], bool]] = ContextVar("is_cancelled", default=lambda: False)
"""Asked now and then by a long kernel, since only the main thread sees Ctrl-C."""
_SLOW = 0.5  # seconds
_DAY = 86_400  # seconds
_YEAR = 365.25 * _DAY


def is_watched() -> bool:
    """Whether somebody may see a bar."""
    return is_terminal(2) or is_notebook()


def in_words(seconds: float) -> str:
    """A time to wait."""
    if seconds >= 2 * _YEAR:
        years = seconds / _YEAR
        return f"{years:,.0f} years" if years < 1e6 else f"{years:.1e} years"
    if seconds >= 2 * _DAY:
        return f"{seconds / _DAY:.0f} days"
    minutes, rest = divmod(int(seconds), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
        if minutes >= 60
        else f"{minutes:02}:{rest:02}"
    )


@cache
def _bar_class() -> Any:
    """A widget in a notebook that has them, and else text. Its layout may use `{left}`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about the lack of widgets
        from tqdm.auto import tqdm

    class Bar(tqdm):  # type: ignore[misc]
        @property
        def format_dict(self) -> dict[str, Any]:
            facts: dict[str, Any] = super().format_dict
            done, seconds = facts["n"] - facts.get("initial", 0), facts["elapsed"]
            rate = facts["rate"] or (done / seconds if seconds else 0)
            is_known = rate and facts["total"]
            return facts | {
                "left": in_words(max(0, facts["total"] - facts["n"]) / rate) if is_known else "?"
            }

    return Bar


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
    # The time left for a longer listing does not fit a float, or a lifetime.
    known = total if total is not None and total < 10**24 else None
    layout = known and "{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed}<{left}, {rate_fmt}]"
    looks = {"unit": " rows", "unit_scale": True, "bar_format": layout or None, "leave": False}
    return _bar_class()(total=known, initial=done, **looks, **_size())


def _size() -> dict[str, Any]:
    if is_notebook():
        return {}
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
            if bar is not None:
                bar.close()
            layout = "{l_bar}{bar}| {elapsed}, about {left} left"
            looks = {"bar_format": layout, "leave": False, "smoothing": 0, "miniters": 0}
            bar = _bar_class()(desc=stage, total=1, initial=share, **looks, **_size())

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
