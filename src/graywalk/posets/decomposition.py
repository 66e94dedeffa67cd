"""Count the linear extensions of a wide poset, by taking it apart wherever it falls apart.

Parts with no relation between them are shuffled, and parts that lie one above another are
multiplied. Any other set is counted by which element comes first, or last. This follows Kangas,
Hankala, Niinimäki and Koivisto, "Counting linear extensions of sparse posets" (2016).
"""

import math
from collections.abc import Generator, Sequence

from graywalk import limits
from graywalk.engine import on_count
from graywalk.posets.ideals import Choose
from graywalk.posets.poset import Poset, members, with_chain

_BETWEEN_REPORTS = 1 << 12  # sets


def count_by_parts(poset: Poset) -> int:
    related = [below | above for below, above in zip(poset.below, poset.above)]
    unrelated = [~mask for mask in related]

    def count(mask: int) -> Generator[int, int, int]:
        """It yields each smaller set whose count it needs."""
        total = 1
        if len(parts := _components(mask, related)) > 1:
            placed = 0
            for part in parts:
                placed += part.bit_count()
                total *= math.comb(placed, part.bit_count()) * (yield part)
        elif len(parts := _components(mask, unrelated)) > 1:
            for part in parts:
                total *= yield part
        else:
            ends = ([k for k in members(mask) if not way[k] & mask] for way in poset[1:])
            total = 0
            for k in min(ends, key=len):
                total += yield mask ^ 1 << k
        return total

    known, whole = {0: 1} | {1 << k: 1 for k in range(len(related))}, (1 << len(related)) - 1
    stack, answer = [] if whole in known else [(whole, count(whole))], None
    while stack:
        try:
            wanted = stack[-1][1].send(answer)  # type: ignore[arg-type]
        except StopIteration as done:
            answer = known[stack.pop()[0]] = done.value
            if not len(known) % _BETWEEN_REPORTS:
                limits.SUBPOSETS.check(len(known), "counting the linear extensions")
                on_count.get()(0)
        else:
            if (answer := known.get(wanted)) is None:
                stack.append((wanted, count(wanted)))
    return known[whole]


def _components(mask: int, joined: Sequence[int]) -> list[int]:
    parts = []
    while mask:
        part = fresh = mask & -mask
        while fresh and part != mask:
            lowest = fresh & -fresh
            reached = joined[lowest.bit_length() - 1] & mask & ~part
            part, fresh = part | reached, fresh ^ lowest | reached
        parts.append(part)
        mask ^= part
    return parts


def descend_by_parts(poset: Poset, choose: Choose) -> list[int]:
    """As `Ideals.descend`, with a count of its own for each digit."""
    word: list[int] = []
    for k, below in enumerate(poset.below):
        most = next((d for d, passed in enumerate(reversed(word)) if below >> passed & 1), k)
        words = [[*word[: k - digit], k, *word[k - digit :]] for digit in range(most + 1)]
        word = words[choose(k, [count_by_parts(with_chain(poset, one)) for one in words])]
    return digits_of(word)


def digits_of(word: Sequence[int]) -> list[int]:
    """For each element, how many smaller numbers stand to its right."""
    digits, passed = [0] * len(word), 0
    for k in reversed(word):
        digits[k], passed = (passed & (1 << k) - 1).bit_count(), passed | 1 << k
    return digits
