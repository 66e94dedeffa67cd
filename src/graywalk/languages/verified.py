"""Listings that no theorem vouches for: every step is checked before it is handed out."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from graywalk.engine.jumps import jumps_between
from graywalk.errors import NotZigzagError, brief, refusal
from graywalk.family import Cursor
from graywalk.languages.jumps import hops
from graywalk.languages.language import Language
from graywalk.languages.words import Word


def not_zigzag(x: Word, y: Word) -> NotZigzagError:
    evidence = f"{brief(x)} is followed by {brief(y)}, which is no minimal jump away"
    way_out = "gray=False (--any-order) to list or count a pattern class all the same"
    return NotZigzagError(refusal("minimal jumps do not list this set", evidence, way_out), (x, y))


def first_bad_step(rows: Any, language: Language) -> int | None:
    """The first row that is no minimal jump from the next, in the zigzag order of a language."""
    values, steps = jumps_between(rows, language.signed).T
    # Within a fibre nothing is skipped, and a single hop has nothing to skip.
    for i in np.flatnonzero((values == 0) | ((values < language.n) & (abs(steps) > 1))).tolist():
        if values[i] == 0:
            return int(i)
        passed = hops(
            tuple(rows[i].tolist()), int(values[i]), int(np.sign(steps[i])), language.signed
        )
        if any(map(language.member, islice(passed, abs(steps[i]) - 1))):
            return int(i)
    return None


def check_steps(words: Sequence[Word], language: Language) -> None:
    bad = first_bad_step(np.array(words, np.intc).reshape(len(words), language.n), language)
    if bad is not None:
        raise not_zigzag(words[bad], words[bad + 1])


class VerifyingCursor:
    """Writes the rows before a bad step, and raises when it is asked for more."""

    def __init__(self, cursor: Cursor, language: Language) -> None:
        self._cursor, self._language = cursor, language
        self._last = np.empty((0, language.n), language.dtype)
        self._error: NotZigzagError | None = None

    def write_rows(self, out: Any, count: int) -> int:
        if self._error is None:
            written = self._cursor.write_rows(out, count)
            new = np.ndarray((written, self._language.n), self._language.dtype, out)
            rows = np.concatenate([self._last, new])
            bad = first_bad_step(rows, self._language)
            if bad is None:
                self._last = rows[-1:]
                return written
            self._error = not_zigzag(*map(tuple, rows[bad : bad + 2].tolist()))
            if good := bad + 1 - len(self._last):
                return good
        raise self._error
