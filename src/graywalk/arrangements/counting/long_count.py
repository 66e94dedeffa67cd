"""Where a count runs, how it reports, and what it saves."""

from collections.abc import Callable
from typing import Any

from graywalk.jobs.checkpoint_files import CheckpointFile
from graywalk.jobs.workers import Workers
from graywalk.progress import Report

Whitney = list[int]
"""The magnitudes of the polynomial's coefficients, from the highest. Their sum counts regions."""


class LongCount:
    """An arrangement is counted one irreducible factor after another.

    The saved state has the Whitney numbers of the `finished` factors. For the next it has the name
    of a `method`, and what that method has `done`. A method that needs no factors saves its result
    as the `whole`.
    """

    def __init__(
        self,
        workers: Workers,
        checkpoint: CheckpointFile | None = None,
        report: Report = lambda stage, share: None,
    ) -> None:
        self.workers, self._checkpoint, self.report = workers, checkpoint, report
        saved = (checkpoint and checkpoint.state) or {"finished": [], "method": None, "done": None}
        self._finished: list[Whitney] = saved["finished"]
        self.saved_method: str | None = saved["method"]
        self._done, self._whole = saved["done"], saved.get("whole")

    def as_a_whole(self, count: Callable[[], Whitney | None]) -> Whitney | None:
        """The numbers that were saved, or else what `count` gives, unless factors are begun."""
        if self._whole is None and not self._finished:
            self._whole = count()
            if self._whole is not None and self._checkpoint:
                state = {"finished": [], "method": None, "done": None, "whole": self._whole}
                self._checkpoint.save(state)
        return self._whole

    def give_up(self, method: str) -> None:
        """Leave the field to the other methods."""
        if self.saved_method == method:
            self.saved_method = None

    def factor(self, number: int, count: Callable[[], Whitney | None]) -> Whitney | None:
        """The numbers of a factor: those that were saved, or else what `count` gives."""
        if number == len(self._finished):
            if (numbers := count()) is None:
                return None
            self._finished.append(list(map(int, numbers)))
            self.saved_method = None
            if self._checkpoint:
                self._checkpoint.save({"finished": self._finished, "method": None, "done": None})
        return self._finished[number]

    def saved(self, method: str) -> Any:
        """What this method has done of the factor in hand, or None."""
        return self._done if method == self.saved_method else None

    def save_if_due(self, method: str, done: Callable[[], Any]) -> None:
        if self._checkpoint:
            self._checkpoint.save_if_due(
                lambda: {"finished": self._finished, "method": method, "done": done()}
            )
