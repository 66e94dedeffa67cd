"""Patterns as the tables that a `Matcher` takes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from graywalk.languages.patterns import Pattern

_UNBOUNDED = 2**30


def with_mirrors(patterns: Sequence[Pattern], signed: bool) -> list[Pattern]:
    """An occurrence with -n alone is the mirror image of one with n, and only those are sought."""
    return sorted({*patterns, *(pattern.mirror() for pattern in patterns if signed)})


def _lasts(pattern: Pattern) -> bool:
    """Whether a site that it makes inactive stays so when the second largest value comes in."""
    return pattern.is_hereditary and all(
        j != len(one.entries) - 1 for one in pattern.alternatives for _, j in one.shaded
    )


def compile_patterns(patterns: Sequence[Pattern], signed: bool) -> tuple[Any, Any, Any]:
    """The summaries, steps and cells. They are shared, so no caller may write to them."""
    return _compiled(tuple(patterns), signed)


@lru_cache(maxsize=32)
def _compiled(patterns: tuple[Pattern, ...], signed: bool) -> tuple[Any, Any, Any]:
    clauses = sorted(with_mirrors(patterns, signed), key=lambda clause: not _lasts(clause))
    summaries, steps, cells = [], list[Any](), list[Any]()
    for clause in clauses:
        lasts = _lasts(clause)
        for k, pattern in enumerate(clause.alternatives):
            spans = len(steps), len(pattern.entries), len(cells), len(pattern.shaded)
            kind = len(clause.others) - k, not clause.others, not pattern.is_hereditary, lasts
            summaries.append((*spans, *kind, False))
            steps += _steps(pattern)
            cells += _cells(pattern)
    return (
        np.array(summaries, np.intc),
        np.array(steps, np.intc),
        np.array([*cells, [0] * 4], np.intc),
    )


def _steps(pattern: Pattern) -> list[tuple[int, ...]]:
    entries, negative, positive, links, shaded, _ = pattern
    slot, steps = {-1: 0, len(entries): 1}, []
    for step, value in enumerate(range(len(entries), 0, -1)):
        at = entries.index(value)
        left, right = max(i for i in slot if i < at), min(i for i in slot if i > at)
        linked = left == at - 1 and left in links, right == at + 1 and at in links
        bounds = 1 if step < positive else -_UNBOUNDED, -1 if value <= negative else _UNBOUNDED
        steps.append((slot[left], slot[right], *linked, *bounds))
        slot[at] = step + 2
    used = {slot for step in steps for slot in step[:2]}
    return [(*step, not shaded and slot not in used) for slot, step in enumerate(steps, 2)]


def _cells(pattern: Pattern) -> list[tuple[int, ...]]:
    k = len(pattern.entries)
    by_value = [0, *range(k + 1, 1, -1), 1]
    by_position = [0, *(by_value[value] for value in pattern.entries), 1]
    return [(*by_position[i : i + 2], *by_value[j : j + 2]) for i, j in pattern.shaded]
