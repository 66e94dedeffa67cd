"""Count the linear extensions of a wide poset, and find one by its index."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from graywalk import limits
from graywalk.engine.extensions import parts
from graywalk.posets.forests import Covers, count_of_forest, covers_of
from graywalk.posets.poset import Poset, with_chain
from graywalk.progress import on_count

Choose = Callable[[int, int, Callable[[int], int]], int]
"""Gives a digit for an element. It gets the largest digit, and a function that says for each how
many extensions have a smaller one."""


def count_by_parts(poset: Poset, limit: limits.Limit) -> int:
    def on_growth(sets: int) -> None:
        limit.check(sets, "counting the linear extensions")
        on_count.get()(0)

    return int(parts.count_by_parts(poset.below, poset.above, on_growth))


def descend_by_parts(poset: Poset, size: int, choose: Choose, limit: limits.Limit) -> list[int]:
    """Fix each element's digit in turn, with counts of its own for each.

    The elements before k form a chain, the `word`, which `size` extensions have.
    """
    covers = covers_of(poset)
    word: list[int] = []
    for k, below in enumerate(poset.below):
        most = next((d for d, passed in enumerate(reversed(word)) if below >> passed & 1), k)
        before = _sizes_before(poset, covers, word, most, size, limit)
        digit = choose(k, most, before)
        size = before(digit + 1) - before(digit)
        word.insert(k - digit, k)
    return digits_of(word)


def _sizes_before(
    poset: Poset, covers: Covers, word: list[int], most: int, size: int, limit: limits.Limit
) -> Callable[[int], int]:
    """For each digit of the next element, how many extensions have a smaller one.

    Those have it after some element of the chain. If that relation leaves a forest, or its opposite
    does, one count serves. Otherwise each digit is counted by itself.
    """
    k = len(word)

    @cache
    def with_digit(digit: int) -> int:
        return count_by_parts(with_chain(poset, [*word[: k - digit], k, *word[k - digit :]]), limit)

    @cache
    def before(digit: int) -> int:
        if not 0 < digit <= most:
            return size if digit else 0
        if (count := count_of_forest(_chained(covers, word, k - digit, True))) is not None:
            return count
        if (count := count_of_forest(_chained(covers, word, k - digit, False))) is not None:
            return size - count
        if 2 * digit > most + 1:
            return size - sum(map(with_digit, range(digit, most + 1)))
        return sum(map(with_digit, range(digit)))

    return before


def _chained(covers: Covers, word: list[int], place: int, is_after: bool) -> Covers:
    """The covers when the word is a chain, and the next element is after `word[place]` or before.

    `reach[e]` is the last place of the chain that is below e. Some implied relations may be left.
    """
    k = len(word)
    reach = dict(zip(word, range(k)))
    lower: list[list[int]] = [[] for _ in covers]
    for earlier, later in pairwise(word):
        lower[later].append(earlier)
    for e in range(k, len(covers)):
        free = [other for other in covers[e] if other >= k]
        implied = max((reach[other] for other in free), default=-1)
        own = [reach[other] for other in covers[e] if other < k] + [place] * (is_after and e == k)
        reach[e] = max([implied, *own])
        if not is_after and k in free and reach[e] >= place:  # it is above k through the chain
            free.remove(k)
        lower[e] = free + [word[reach[e]]] * (reach[e] > implied)
    if not is_after:
        lower[word[place]].append(k)
    return lower


def chosen_digit(index: int, most: int, before: Callable[[int], int]) -> int:
    """That of the extension at this index."""
    return bisect_right(range(1, most + 1), index, key=before)


def digits_of(word: Sequence[int]) -> list[int]:
    """For each element, how many smaller numbers stand to its right."""
    digits, passed = [0] * len(word), 0
    for k in reversed(word):
        digits[k], passed = (passed & (1 << k) - 1).bit_count(), passed | 1 << k
    return digits
