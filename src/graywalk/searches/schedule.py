"""Cut a code into shares, give them to workers, and hand on their results in order."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from functools import partial
from itertools import islice, pairwise
from typing import Any

from graywalk.code.extras import InPieces
from graywalk.code.gray_code import GrayCode, family_of, indices_of, is_counted, is_whole
from graywalk.jobs.workers import Workers
from graywalk.progress import Advance, is_watched, progress_bar
from graywalk.searches.shares import Piece, Search, Share

_SHARES_A_WORKER = 4
_PARTS_OF_THE_LAST = 4
_SHARE_BYTES = 1 << 31
_MOST_SHARES = 1 << 14
_ALIGNED_PIECES = 64  # wanted of an order in pieces, where the number of workers must not matter
_FINISHED_A_WORKER = 32  # shares whose results may wait for an earlier one


def advancing(
    code: GrayCode, progress: bool | Advance | None, stack: ExitStack, may_count: bool = True
) -> Advance:
    """The function that a search tells of its progress."""
    if callable(progress):
        return progress
    shown = is_watched() if progress is None else progress
    size = (
        code.size
        if shown and (is_counted(code) or (may_count and not is_in_pieces(code)))
        else None
    )
    return stack.enter_context(progress_bar(size, shown))


def is_in_pieces(code: GrayCode) -> bool:
    """Whether it is shared out in pieces, and not by indices."""
    order = family_of(code).order
    return isinstance(order, InPieces) and is_whole(code) and not order.is_one_short_piece


class Schedule:
    """The first `_issued` shares have been made. `_open` has those whose results are not all out.

    Each is a list of what is left of it, and the result that it has not yet handed on. `state()` is
    all that a later run needs, whatever its workers or its batches. Shares are cut at multiples of
    `_grain`.
    """

    def __init__(self, code: GrayCode, search: Search, workers: Workers, state: Any = None) -> None:
        self._code, self._search, self._workers = code, search, workers
        self._open: list[list[Any]] = []
        self._issued = self.done = 0
        self._grain = search.source.grain
        if state is None:
            self._in_pieces, self._count = is_in_pieces(code), self._shares_wanted()
        else:
            self._in_pieces, self._count, self._issued, self.done, stored, *grain = state
            self._grain = grain[0] if grain else self._grain
            kind = Piece if self._in_pieces else Share
            self._open = [[kind.restored(rest), result] for rest, result in stored]

    def state(self) -> Any:
        stored = [(rest.stored(), result) for rest, result in self._open]
        grain = [self._grain] if self._search.source.is_aligned else []
        return self._in_pieces, self._count, self._issued, self.done, stored, *grain

    def results_waiting(self) -> list[Any]:
        return [result[0] for _, result in self._open if result]

    def _shares_wanted(self) -> int:
        code, few = self._code, _SHARES_A_WORKER * self._workers.count()
        if is_in_pieces(code):
            return _ALIGNED_PIECES if self._search.source.is_aligned else few
        size = self._search.source.bytes_an_object(self._search.family.order)
        many = min(_MOST_SHARES, code.size * size // _SHARE_BYTES)
        return min(max(few, many), code.size)

    def _shares(self) -> Iterator[Share | Piece]:
        if self._in_pieces:
            order: Any = self._search.family.order
            return map(Piece, order.pieces(self._count))
        return self._cut(indices_of(self._code), self._count)

    def _cut(self, indices: range, parts: int) -> Iterator[Share]:
        grain = self._grain
        grains = -(-(indices.stop - indices.start) * indices.step // grain)
        ends = (grain * (grains * k // parts) for k in range(parts + 1))
        return (Share(indices[start:stop]) for start, stop in pairwise(ends) if start < stop)

    def _parts_of(self, share: Share | Piece) -> Iterable[Share | Piece]:
        """The last shares are cut again, so that workers of unequal speed end together."""
        workers, length = self._workers.count(), self._search.length
        is_late = workers > 1 and self._count - self._issued < workers
        if is_late and isinstance(share, Share) and share.indices[_PARTS_OF_THE_LAST * length :]:
            return self._cut(share.indices, _PARTS_OF_THE_LAST)
        return [share]

    def results(self, advance: Advance, on_change: Callable[[], Any]) -> Generator[Any, None, None]:
        """`on_change` is called whenever `state()` accounts for all that has not been yielded."""
        search, opened = self._search, self._open
        shares = islice(self._shares(), self._issued, None)
        running: dict[Future[Any], list[Any]] = {}
        try:
            while True:
                while opened and (opened[0][1] or not opened[0][0]):
                    result, opened[0][1] = opened[0][1], ()
                    if not opened[0][0]:
                        del opened[0]
                    yield from result
                on_change()
                self._submit(running, shares)
                if not running:
                    return
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    entry, (rest, result, done) = running.pop(future), future.result()
                    entry[:] = rest, search.joined(entry[1], result)
                    self.done += done
                    advance(done)
        finally:
            search.stop()
            for future in running:
                future.cancel()

    def _submit(self, running: dict[Future[Any], list[Any]], shares: Iterator[Any]) -> None:
        """The earliest shares first. Only a few are under way at a time."""
        search, workers = self._search, self._workers.count()
        busy = set(map(id, running.values()))
        idle = (entry for entry in self._open if entry[0] and id(entry) not in busy)
        ready = [entry for entry in idle if not search.must_pause(entry[1])]
        while len(running) < 2 * workers:
            if not ready:
                is_crowded = len(self._open) >= _FINISHED_A_WORKER * workers
                if is_crowded or (share := next(shares, None)) is None:
                    return
                self._issued += 1
                ready = [[part, ()] for part in self._parts_of(share)]
                self._open += ready
            entry = ready.pop(0)
            turn = partial(entry[0].prepared(search).take_turn, search)
            running[self._workers.pool.submit(turn)] = entry
