"""Choose how to list a pattern class or a user's language."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import permutations, product
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.engine import SLACK
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.uneven.avoidance import MemberWalker, PatternWalker
from graywalk.engine.uneven.catalan import CatalanWalker, ShortWalker
from graywalk.engine.uneven.catalan_flips import JumpWalker
from graywalk.engine.uneven.forbidden_gaps import MOST_POSITIONS, ShortPatternWalker, steps_of
from graywalk.engine.uneven.walked_tree import WalkedTree
from graywalk.errors import NotZigzagError, brief
from graywalk.languages.ballots import BallotTree
from graywalk.languages.jumps import Member, algorithm_j
from graywalk.languages.patterns import (
    Pattern,
    compile_patterns,
    matcher,
    parse_pattern,
    with_mirrors,
)
from graywalk.languages.verified import first_bad_step, not_zigzag
from graywalk.languages.words import Word, inserted, mirrored
from graywalk.orders.minimal_jumps import Hereditary, MinimalJumps, Tabled

SYLVESTER = {False: parse_pattern("231", False), True: parse_pattern("+231", True)}
_EXCEPTIONAL = {parse_pattern(text, True) for text in ("+2-1", "213", "+231")}
_TRIAL_SIZE = 1500
_TRIAL_LENGTH = 10


def avoiders(n: int, patterns: Sequence[Pattern], signed: bool, gray: bool) -> MinimalJumps:
    at_length = partial(_pattern_class, patterns=patterns, signed=signed)
    exceptional = signed and len(patterns) == 1 and patterns[0] in _EXCEPTIONAL
    if not gray or exceptional or all(pattern.is_tame(signed) for pattern in patterns):
        order = at_length(n)
        order.patterns = patterns
        return order
    return _try_out(n, at_length)


def users_language(n: int, member: Member, signed: bool) -> MinimalJumps:
    for k in range(1, min(n, 4 if signed else 5) + 1):
        _check_heredity(k, member, signed)
    return _try_out(n, partial(_members, member=member, signed=signed))


def _pattern_class(n: int, patterns: Sequence[Pattern], signed: bool) -> MinimalJumps:
    compiled = compile_patterns(patterns, signed)

    def member(word: Word) -> bool:
        return matcher(compiled, n).avoids(mirrored(word) if signed else word)

    is_classical, is_tame = (
        not any(p.links for p in patterns),
        all(p.is_tame(signed) for p in patterns),
    )
    is_short = n * (1 + signed) <= MOST_POSITIONS and (is_classical or not signed)
    steps = steps_of(with_mirrors(patterns, signed)) if is_short else None

    def walker() -> Any:
        if is_short:
            made: Any = ShortPatternWalker(n, signed, steps)
        else:
            made = PatternWalker(n, signed, narrowest(n).itemsize)
            made.avoid(matcher(compiled, n), is_classical and not signed)
        made.is_tame = is_tame
        return made

    if n == 0 or not all(pattern.is_hereditary for pattern in patterns):
        return Tabled(n, signed, member, partial(_by_prefixes, n, member))
    if tuple(patterns) == (SYLVESTER[signed],):
        kind = ShortWalker if n <= 16 and not signed else CatalanWalker
        catalan = partial(kind, n, signed, n, narrowest(n).itemsize)
        order = Hereditary(n, signed, member, BallotTree(n, signed), catalan)
        order.flip_rule = partial(JumpWalker, n, signed)
    else:
        order = Hereditary(n, signed, member, WalkedTree(n, walker), walker)
        order.flip_rule = walker if is_tame else None
    return order


def _by_prefixes(n: int, member: Member) -> Iterator[Word]:
    """Every prefix of an avoider is one too, even if the patterns are vincular."""
    stack: list[Word] = [()]
    while stack:
        word = stack.pop()
        if len(word) == n:
            yield word
            continue
        for last in range(1, len(word) + 2):
            if member(longer := (*[value + (value >= last) for value in word], last)):
                stack.append(longer)


def _members(n: int, member: Member, signed: bool) -> MinimalJumps:
    def allowed(parent: list[int]) -> list[int]:
        places = range((len(parent) + 1) * (1 + signed))
        return [place for place in places if member(inserted(parent, place))]

    def walker() -> MemberWalker:
        made = MemberWalker(n, signed, narrowest(n).itemsize)
        made.ask(allowed)
        return made

    if n == 0:
        return Tabled(0, signed, member, lambda: [()])
    return Hereditary(n, signed, member, WalkedTree(n, walker), walker)


def _check_heredity(k: int, member: Member, signed: bool) -> None:
    """A member whose parent is none would be missed without a word, so look at short ones."""
    signs = list(product((1, -1) if signed else (1,), repeat=k))
    for values, sign in product(permutations(range(1, k + 1)), signs):
        word = tuple(a * b for a, b in zip(values, sign))
        parent = tuple(value for value in word if abs(value) < k)
        if parent and member(word) and not member(parent):
            raise NotZigzagError(
                f"the language is not hereditary: {brief(word)} is a member, but {brief(parent)} "
                "is not; algorithm_j takes any set",
                (parent, word),
            )


def _try_out(n: int, at_length: Callable[[int], MinimalJumps]) -> MinimalJumps:
    """List the longest case that is small, both by the zigzag rule and by Algorithm J."""
    k = 0
    while k < min(n, _TRIAL_LENGTH) and at_length(k + 1).tree.size_up_to(_TRIAL_SIZE) < _TRIAL_SIZE:
        k += 1
    small, language = at_length(k), at_length(n)
    words = _all_words(small)
    greedy = _greedy_words(small)
    complete = len(greedy) == len(words)
    if not isinstance(language, Hereditary) or (complete and greedy != words):
        if not complete:
            raise _stuck(greedy, words)
        return Tabled(n, language.signed, language.member, partial(_greedily, language))
    bad = first_bad_step(
        np.array(words, np.intc).reshape(len(words), k), small.signed, small.member
    )
    if bad is not None:
        raise not_zigzag(words[bad], words[bad + 1])
    language.verify = k < n
    return language


def _all_words(language: MinimalJumps) -> list[Word]:
    out = np.empty(language.tree.size * language.n * language.dtype.itemsize + SLACK, np.uint8)
    language.cursor(0, False).write_rows(out, language.tree.size)
    return list(
        map(tuple, np.ndarray((language.tree.size, language.n), language.dtype, out).tolist())
    )


def _greedy_words(language: MinimalJumps) -> list[Word]:
    members = set(_all_words(language))
    identity = tuple(range(1, language.n + 1))
    if identity not in members:
        return []
    return list(algorithm_j(identity, members.__contains__, language.signed))


def _greedily(language: MinimalJumps) -> list[Word]:
    """Algorithm J's listing, where it is not the zigzag order."""
    limits.TABLE.check(language.tree.size_up_to(limits.TABLE.most + 1), "the class")
    greedy = _greedy_words(language)
    if len(greedy) < language.tree.size:
        raise _stuck(greedy, _all_words(language))
    return greedy


def _stuck(greedy: list[Word], words: list[Word]) -> NotZigzagError:
    visited = set(greedy or words[:1])
    last = greedy[-1] if greedy else tuple(range(1, len(words[0]) + 1))
    return not_zigzag(last, next((word for word in words[::-1] if word not in visited), words[0]))
