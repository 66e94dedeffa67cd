"""Compute something over every object of a code, on many threads, processes or machines."""

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from functools import partial
from itertools import accumulate, islice
from typing import Any, TypeVar

from numpy.typing import NDArray

from graywalk.arguments import integer
from graywalk.code.extras import InPieces
from graywalk.code.gray_code import GrayCode, family_of, indices_of, is_whole
from graywalk.errors import brief
from graywalk.jobs.workers import Workers
from graywalk.progress import Advance, progress_bar
from graywalk.public import public
from graywalk.searches.shares import Piece, Search, Share

Result = TypeVar("Result")

_BLOCK_BYTES = 1 << 21  # larger than usual, since threads take turns at the GIL for each block
_SHARE_BYTES = 1 << 31
_MOST_SHARES = 1 << 14


@public
def map_reduce(
    code: GrayCode,
    on_block: Callable[[NDArray[Any]], Result],
    combine: Callable[[Result, Result], Result],
    executor: Any = None,
    *,
    workers: int | None = None,
    rows: int | None = None,
    progress: bool | Advance | None = None,
) -> Result:
    """`on_block(array)` for each block of `code`, combined in order.

    `combine(earlier, later)` must be associative. `executor` is a `concurrent.futures` executor or
    a Dask `Client`, and by default `workers` threads, one for each core. Each worker makes its own
    blocks, of at most `rows` rows. A worker's exception, or Ctrl-C, stops the rest and is raised.

    >>> import operator
    >>> import graywalk as gw
    >>> map_reduce(gw.permutations(9), lambda block: int(block[:, 0].sum()), operator.add)
    1814400

    `progress` turns the bar on or off, or is called with each number of rows done. By default the
    bar shows on a terminal. An empty code has one empty block.
    """
    checked_code(code)
    for name, function in (("on_block", on_block), ("combine", combine)):
        if not callable(function):
            raise TypeError(f"{name} must be a function, not {brief(function)}")
    return reduce_until(code, on_block, combine, executor, workers, rows, progress)  # type: ignore[no-any-return]


def checked_code(code: Any) -> None:
    if not isinstance(code, GrayCode):
        raise TypeError(f"code must be a GrayCode, such as permutations(9), not {brief(code)}")


def reduce_until(
    code: GrayCode,
    on_block: Callable[[NDArray[Any]], Any],
    combine: Callable[[Any, Any], Any],
    executor: Any,
    workers: int | None,
    rows: int | None,
    progress: bool | Advance | None,
    is_final: Callable[[Any], bool] | None = None,
) -> Any:
    """`map_reduce`, which stops once the result so far `is_final`."""
    family = family_of(code)
    row_bytes = max(1, family.order.width * family.order.dtype.itemsize)
    rows = max(1, _BLOCK_BYTES // row_bytes) if rows is None else integer(rows, "rows", least=1)
    team = Workers(executor, workers)
    if not code:
        return on_block(code.__array__())
    with ExitStack() as stack:
        pool, count_workers = stack.enter_context(team).pool, team.count
        shown = os.isatty(2) if progress is None else progress is True
        in_pieces = isinstance(family.order, InPieces) and is_whole(code)
        size = None if in_pieces and not family.order.tree.is_counted else code.size
        advance = progress if callable(progress) else stack.enter_context(progress_bar(size, shown))
        shares: Iterator[Share | Piece]
        if isinstance(family.order, InPieces) and in_pieces:
            shares = map(Piece, family.order.pieces(4 * count_workers()))
        else:
            wanted = min(_MOST_SHARES, code.size * row_bytes // _SHARE_BYTES)
            count = min(max(4 * count_workers(), wanted), code.size)
            shares = (Share(indices_of(code.part(k, count))) for k in range(count))
        search = Search(family, on_block, combine, rows, is_final)
        results = _results(search, shares, pool, count_workers, advance)
        stack.callback(results.close)
        for total in accumulate(results, combine):
            if is_final is not None and is_final(total):
                break
    return total


def _results(
    search: Search,
    shares: Iterator[Share | Piece],
    pool: Executor,
    count_workers: Callable[[], int],
    advance: Advance,
) -> Generator[Any, None, None]:
    """Each share's result, in order. Only a few shares are under way at a time."""
    running: dict[Future[Any], int] = {}
    finished: dict[int, Any] = {}
    numbered, turn = enumerate(shares), 0

    def submit(number: int, share: Share | Piece) -> None:
        running[pool.submit(partial(share.prepared(search).take_turn, search))] = number

    try:
        while True:
            window = 2 * count_workers()
            room = min(window - len(running), 16 * window - len(running) - len(finished))
            for number, share in islice(numbered, max(0, room)):
                submit(number, share)
            if not running:
                return
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                number, (rest, done) = running.pop(future), future.result()
                advance(done)
                if rest and not search.has_ended(rest.so_far):
                    submit(number, rest)
                else:
                    (finished[number],) = rest.so_far
            while turn in finished:
                yield finished.pop(turn)
                turn += 1
    finally:
        search.stopped = True
        for future in running:
            future.cancel()
