"""Compute something over every object of a code, on many threads, processes or machines."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import reduce
from typing import Any, NamedTuple, TypeVar

from numpy.typing import NDArray

from graywalk.arguments import integer
from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.errors import brief
from graywalk.jobs.workers import Workers
from graywalk.progress import Advance
from graywalk.public import public
from graywalk.searches.batches import Source
from graywalk.searches.cutting import Cutting, advancing
from graywalk.searches.shares import Search

Result = TypeVar("Result")

_BLOCK_BYTES = 1 << 21  # larger than usual, since threads take turns at the GIL for each block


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
    """Call a function on every block of a code, on many workers, and combine the results in order.

    Args:
        code: Any `GrayCode`. An empty one has one empty block.
        on_block: A function of a 2-D array of rows.
        combine: An associative function `combine(earlier, later)` of two results.
        executor: A `concurrent.futures` executor or a Dask `Client`. By default, threads.
        workers: How many threads. By default, one for each core.
        rows: The most rows in a block.
        progress: Whether to show a bar, or a function to call with each number of rows done. By
            default the bar shows on a terminal and in a notebook.

    Returns:
        The combined result.

    Raises:
        Exception: Whatever a worker raises. That stops the others, and so does Ctrl-C.

    >>> import operator
    >>> import graywalk as gw
    >>> map_reduce(gw.permutations(9), lambda block: int(block[:, 0].sum()), operator.add)
    1814400
    """
    checked_code(code)
    for name, function in (("on_block", on_block), ("combine", combine)):
        if not callable(function):
            raise TypeError(f"{name} must be a function, not {brief(function)}")
    order, team = family_of(code).order, Workers(executor, workers)
    row_bytes = max(1, order.width * order.dtype.itemsize)
    rows = max(1, _BLOCK_BYTES // row_bytes) if rows is None else integer(rows, "rows", least=1)
    if not code:
        return on_block(rows_of(code))
    reduction = _OfBlocks(on_block, combine)
    search = Search(GrayCode(family_of(code)), Source(), reduction, rows)
    with team, ExitStack() as stack:
        results = Cutting(code, search, team).results(
            advancing(code, progress, stack), lambda: None
        )
        return reduce(combine, stack.enter_context(closing(results)))  # type: ignore[no-any-return]


def checked_code(code: object) -> None:
    if not isinstance(code, GrayCode):
        raise TypeError(f"code must be a GrayCode, such as permutations(9), not {brief(code)}")


class _OfBlocks(NamedTuple):
    """A user's two functions as a `Reduction`."""

    on_block: Callable[[Any], Any]
    combine: Callable[[Any, Any], Any]

    def results(self, blocks: Iterator[Any]) -> Iterator[tuple[Any, int]]:
        for block in blocks:
            yield self.on_block(block), len(block)

    def is_final(self, result: Any) -> bool:
        return False

    def is_full(self, result: Any) -> bool:
        return False

    def note(self, result: Any) -> None:
        pass
