"""The states of the permutations that avoid patterns, and their count by those."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.diagrams.automaton import Automaton, Integers
from graywalk.diagrams.conditions import Tested
from graywalk.diagrams.rules import Numbered, Orderings, SignedOrderings
from graywalk.engine.diagrams.occurrences import (
    LONGEST_PATTERN,
    MOST_REMAINDERS,
    MOST_VALUES,
    Occurrences,
)
from graywalk.engine.diagrams.prefix_patterns import PrefixMatcher
from graywalk.languages.patterns import Pattern
from graywalk.progress import is_watched, stages_bar

Word = tuple[int, ...]

_TRIAL_LENGTHS = 8, 10
_MOST_STATES = 10**8
_BYTES_A_STATE = 1_000


def can_take(n: int, patterns: Sequence[Word]) -> bool:
    lengths = list(map(len, patterns))
    return (
        n <= MOST_VALUES
        and sum(lengths) <= MOST_REMAINDERS
        and 1 < min(lengths) <= max(lengths) <= LONGEST_PATTERN
    )


def avoiders(n: int, patterns: Sequence[Word]) -> Automaton:
    automaton = Numbered(n, b"", Occurrences(n, patterns).choices)
    automaton.values, automaton.fan = tuple(range(1, n + 1)), n
    return automaton


def by_prefixes(
    n: int, patterns: Sequence[Pattern], signed: bool, dtype: np.dtype[Any]
) -> Automaton:
    """For any patterns. A state is the whole prefix, which is dropped once it has an occurrence."""

    def occurs(pattern: Pattern, rows: Integers, k: int) -> Any:
        cells = sorted(pattern.cells)
        matcher = PrefixMatcher(pattern.entries, pattern.negative, pattern.positive, cells)
        return matcher.occurs_in(rows, k, signed)

    def avoid_all(rows: Integers, k: int) -> NDArray[np.bool_]:
        words, have_one = rows.astype(np.intc), np.zeros(len(rows), bool)
        for pattern in patterns:
            have_one |= np.all([occurs(one, words, k) for one in pattern.alternatives], axis=0)
        return ~have_one

    every = SignedOrderings(n) if signed else Orderings(range(1, n + 1))
    return Tested(every, avoid_all, dtype, only_whole=False)


def _counted(n: int, patterns: Sequence[Word]) -> tuple[int, int]:
    """The avoiders, and the states that were met. Only two layers are held at a time."""
    choices, layer, states = Occurrences(n, patterns).choices, Counter({b"": 1}), 0
    with stages_bar(is_watched()) as report:
        for place in range(n):
            report("states", place / n)
            following: Counter[bytes] = Counter()
            for state, count in layer.items():
                for _, later in choices(state, place):
                    following[later] = following.get(later, 0) + count
            layer, states = following, states + len(following)
            limits.require_memory(
                len(layer) * _BYTES_A_STATE, f"{len(layer):,} states", "take a smaller n"
            )
    return layer.total(), states


def _symmetries(patterns: Sequence[Word]) -> list[Sequence[Word]]:
    """The images under reversal and inversion. A complement would have the same states."""
    inverses = [tuple(p.index(value) + 1 for value in sorted(p)) for p in patterns]
    return [[p[::way] for p in own] for own in (patterns, inverses) for way in (1, -1)]


def count_by_states(n: int, patterns: Sequence[Word]) -> int | None:
    """None where the generating tree counts as quickly, or where there would be too many states.

    A pattern of three entries leaves that tree few labels. Short lengths show how the states grow.
    """
    shorter, longer = _TRIAL_LENGTHS
    if n <= longer + 1 or not can_take(n, patterns) or min(map(len, patterns)) <= 3:
        return None

    def expected(image: Sequence[Word]) -> float:
        few, more = (max(1, _counted(length, image)[1]) for length in _TRIAL_LENGTHS)
        return math.log(more) + math.log(more / few) * (n - longer) / (longer - shorter)

    states, best = min((expected(image), image) for image in _symmetries(patterns))
    return _counted(n, best)[0] if states <= math.log(_MOST_STATES) else None
