"""Jumps, and the greedy Algorithm J."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from graywalk.errors import InputError, brief
from graywalk.languages.words import Word, checked_word, mirrored
from graywalk.public import public

Member = Callable[[Word], Any]


@public
class Jump(NamedTuple):
    """`value` moves past `steps` smaller entries, to the left if that is below 0.

    In a signed permutation the steps are counted in the full notation.
    """

    value: int
    steps: int


def hops(word: Word, value: int, heading: int, signed: bool) -> Iterator[Word]:
    """The results of jumping `value` by one step, two steps and so on."""
    full = list(mirrored(word) if signed else word)
    here = full.index(value)
    while 0 <= (there := here + heading) < len(full) and full[there] < value:
        full[here], full[there] = full[there], value
        if signed:
            full[~here], full[~there] = -full[here], -value
        yield tuple(full[-len(word) :])
        here = there


def minimal_jumps(word: Word, value: int, member: Member, signed: bool) -> list[Word]:
    """The nearest member in each direction, where there is one."""
    nearest = (next(filter(member, hops(word, value, way, signed)), None) for way in (-1, 1))
    return [other for other in nearest if other is not None]


@public
def algorithm_j(start: Iterable[int], member: Member, signed: bool = False) -> Iterator[Word]:
    """Walk greedily through any set of permutations, by the paper's Algorithm J.

    Each step makes the shortest jump, of the largest value possible, that leads to a new member.
    The walk stops when there is none, or when both directions would do, so it may miss part of the
    set.

    Args:
        start: The first permutation.
        member: A function that says whether a permutation is in the set.
        signed: Whether the permutations are signed.

    Returns:
        An iterator of permutations. It remembers all that it has visited.

    Raises:
        InputError: If `start` is no permutation, or no member.

    >>> list(algorithm_j((1, 2, 3), lambda p: p != (1, 3, 2)))
    [(1, 2, 3), (3, 1, 2), (3, 2, 1), (2, 3, 1), (2, 1, 3)]
    """
    word = checked_word(start, signed)
    if not member(word):
        raise InputError(f"the start {brief(word)} is not a member of the set")
    return _greedy(word, member, signed)


def _greedy(word: Word, member: Member, signed: bool) -> Iterator[Word]:
    visited = set()
    while True:
        visited.add(word)
        yield word
        jumps = (minimal_jumps(word, value, member, signed) for value in range(len(word), 0, -1))
        fresh = ([other for other in ends if other not in visited] for ends in jumps)
        choices: list[Word] = next(filter(None, fresh), [])
        if len(choices) != 1:
            return
        (word,) = choices
