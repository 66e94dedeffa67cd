"""Cut a code into shares for a `Schedule`, and keep account of them for a checkpoint."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from itertools import islice, pairwise
from typing import Any

from graywalk.code.gray_code import GrayCode, family_of, indices_of, is_counted, is_whole
from graywalk.jobs.schedule import Entry, Schedule
from graywalk.jobs.workers import Workers
from graywalk.progress import Advance, is_watched, progress_bar
from graywalk.searches.shares import Piece, Search, Share

_SHARES_A_WORKER = 4
_PARTS_OF_THE_LAST = 4
_SHARE_BYTES = 1 << 31
_MOST_SHARES = 1 << 14
_ALIGNED_PIECES = 64  # wanted of an order in pieces, where the number of workers must not matter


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
    pieces = family_of(code).order.as_pieces
    return pieces is not None and is_whole(code) and not pieces.is_one_short_piece


class Cutting:
    """The first `_issued` shares have been made. They are cut at multiples of `_grain`.

    `state()` is all that a later run needs, whatever its workers or its batches.
    """

    def __init__(self, code: GrayCode, search: Search, workers: Workers, state: Any = None) -> None:
        self._code, self._search, self._workers = code, search, workers
        entries: list[Entry] = []
        self._issued = self.done = 0
        self._grain = search.source.grain
        if state is None:
            self._in_pieces, self._count = is_in_pieces(code), self._shares_wanted()
        else:
            self._in_pieces, self._count, self._issued, self.done, stored, *grain = state
            self._grain = grain[0] if grain else self._grain
            kind = Piece if self._in_pieces else Share
            entries = [Entry(kind.restored(rest), result) for rest, result in stored]
        self._unissued = islice(self._shares(), self._issued, None)
        self._schedule = Schedule(workers, search, self._issue, entries)

    def state(self) -> Any:
        ended = None if self._in_pieces else (0, 0, 1)
        stored = [
            (entry.rest.stored() if isinstance(entry.rest, Piece | Share) else ended, entry.result)
            for entry in self._schedule.entries
        ]
        grain = [self._grain] if self._search.source.is_aligned else []
        return self._in_pieces, self._count, self._issued, self.done, stored, *grain

    def results_waiting(self) -> list[Any]:
        return [result for entry in self._schedule.entries for result in entry.result]

    def _shares_wanted(self) -> int:
        code, few = self._code, _SHARES_A_WORKER * self._workers.count()
        if is_in_pieces(code):
            return _ALIGNED_PIECES if self._search.source.is_aligned else few
        size = self._search.source.bytes_an_object(self._search.family.order)
        many = min(_MOST_SHARES, code.size * size // _SHARE_BYTES)
        return min(max(few, many), code.size)

    def _shares(self) -> Iterator[Share | Piece]:
        if self._in_pieces and (pieces := self._search.family.order.as_pieces):
            return map(Piece, pieces.pieces(self._count))
        return self._cut(indices_of(self._code), self._count)

    def _cut(self, indices: range, parts: int) -> Iterator[Share]:
        grain = self._grain
        grains = -(-(indices.stop - indices.start) * indices.step // grain)
        ends = (grain * (grains * k // parts) for k in range(parts + 1))
        return (Share(indices[start:stop]) for start, stop in pairwise(ends) if start < stop)

    def _issue(self) -> list[Share | Piece]:
        """The last shares are cut again, so that workers of unequal speed end together."""
        if (share := next(self._unissued, None)) is None:
            return []
        self._issued += 1
        workers, length = self._workers.count(), self._search.length
        is_late = workers > 1 and self._count - self._issued < workers
        if is_late and isinstance(share, Share) and share.indices[_PARTS_OF_THE_LAST * length :]:
            return list(self._cut(share.indices, _PARTS_OF_THE_LAST))
        return [share]

    def results(self, advance: Advance, on_change: Callable[[], Any]) -> Generator[Any, None, None]:
        """`on_change` is called whenever `state()` accounts for all that has not been yielded."""

        def count(objects: int) -> None:
            self.done += objects
            advance(objects)

        return self._schedule.results(count, on_change)
