"""Listings that no theorem vouches for: every step is checked before it is handed out."""

from itertools import islice
from typing import Any

import numpy as np

from graywalk.engine import Tree
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.output.jumps_between import jumps_between
from graywalk.engine.walker import PythonWalker, Walker
from graywalk.errors import NotZigzagError, brief
from graywalk.languages.jumps import Member, hops
from graywalk.languages.words import Word


def not_zigzag(x: Word, y: Word, way_out: str) -> NotZigzagError:
    evidence = f"{brief(x)} is followed by {brief(y)}, which is no minimal jump away"
    return NotZigzagError(f"minimal jumps do not list this set: {evidence}", (x, y), way_out)


def first_bad_step(rows: Any, signed: bool, member: Member, jumps: Any = None) -> int | None:
    """The first row that is no minimal jump from the next, in the zigzag order of a language."""
    values, steps = (jumps_between(rows, signed) if jumps is None else jumps).T
    # Within a fibre nothing is skipped, and a single hop has nothing to skip.
    for i in np.flatnonzero((values == 0) | ((values < rows.shape[1]) & (abs(steps) > 1))).tolist():
        if values[i] == 0:
            return int(i)
        passed = hops(tuple(rows[i].tolist()), int(values[i]), int(np.sign(steps[i])), signed)
        if any(map(member, islice(passed, abs(steps[i]) - 1))):
            return int(i)
    return None


class VerifyingWalker(PythonWalker):
    """Writes the rows before a bad step, and raises when it is asked for more."""

    def __init__(
        self, cursor: Walker, n: int, signed: bool, member: Member, tree: Tree, way_out: str
    ) -> None:
        super().__init__(cursor.row_bytes)
        self._tree, self._way_out = tree, way_out
        self._cursor, self._signed, self._member = cursor, signed, member
        self._last = np.empty((0, n), narrowest(n))
        self._error: NotZigzagError | None = None

    def write_rows(self, out: Any, count: int) -> int:
        if self._error is None:
            written = self._cursor.write_rows(out, count)
            if not written:
                self._tree.check_complete()
            new = np.ndarray((written, self._last.shape[1]), self._last.dtype, out)
            rows = np.concatenate([self._last, new])
            self._jumps = jumps_between(rows, self._signed)
            bad = first_bad_step(rows, self._signed, self._member, self._jumps)
            if bad is None:
                self._last = rows[-1:]
                return written
            before, after = map(tuple, rows[bad : bad + 2].tolist())
            self._error = not_zigzag(before, after, self._way_out)
            if good := bad + 1 - len(self._last):
                return good
        raise self._error

    def jumps(self, rows: Any) -> Any:
        """Those between the rows just written, which come with the one before them."""
        return self._jumps[: len(rows) - 1]
