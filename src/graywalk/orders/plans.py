"""Choose how to list a pattern class or a user's language."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import permutations, product
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.diagrams.avoiders import count_by_states
from graywalk.engine import SLACK
from graywalk.engine.output.alphabet import narrowest
from graywalk.engine.uneven import descents
from graywalk.engine.uneven.generating_tree import pattern_tree
from graywalk.engine.uneven.rules.catalan.flips import JumpWalker
from graywalk.engine.uneven.rules.catalan.rows import CatalanWalker, ShortWalker
from graywalk.engine.uneven.rules.patterns.inactive_sites import (
    MOST_POSITIONS,
    InactiveSiteWalker,
    steps_of,
)
from graywalk.engine.uneven.rules.patterns.label_walker import LabelWalker
from graywalk.engine.uneven.rules.patterns.matcher import Matcher
from graywalk.engine.uneven.rules.patterns.member_tests import (
    MemberWalker,
    PatternWalker,
    PrefixWalker,
)
from graywalk.engine.uneven.rules.patterns.occurrences import has_room_for, stages_of
from graywalk.engine.uneven.rules.patterns.tree_patterns import TreePatternWalker, pattern_masks
from graywalk.engine.uneven.walked_tree import WalkedTree
from graywalk.engine.uneven.walker import UnevenWalker
from graywalk.errors import ANY_ORDER, NotZigzagError, brief
from graywalk.languages.ballots import BallotTree
from graywalk.languages.jumps import Member, algorithm_j
from graywalk.languages.matching import compile_patterns, with_mirrors
from graywalk.languages.notation import parse_pattern
from graywalk.languages.patterns import Pattern
from graywalk.languages.tree_patterns import TreePattern
from graywalk.languages.verified import first_bad_step, not_zigzag
from graywalk.languages.words import Word, mirrored, to_places
from graywalk.orders.minimal_jumps import ByPrefixes, Hereditary, Language, MinimalJumps, Tabled

SYLVESTER = {False: parse_pattern("231", False), True: parse_pattern("+231", True)}
_EXCEPTIONAL = {parse_pattern(text, True) for text in ("+2-1", "213", "+231")}
_WITHOUT_JUMPS = "filter(member, permutations(n)) to list them all the same"
_TRIAL_SIZE = 1500
_TRIAL_LENGTH = 10


def avoiders(n: int, patterns: Sequence[Pattern], signed: bool, gray: bool) -> MinimalJumps:
    at_length = partial(_pattern_class, patterns=patterns, signed=signed)
    exceptional = signed and len(patterns) == 1 and patterns[0] in _EXCEPTIONAL
    if not gray or exceptional or all(pattern.is_tame(signed) for pattern in patterns):
        return at_length(n, is_trusted=True)
    if all(pattern.is_hereditary for pattern in patterns):
        return _try_out(n, at_length)
    return _try_out(n, at_length, partial(_as_if_hereditary, patterns=patterns))


def users_language(n: int, member: Member, signed: bool) -> MinimalJumps:
    for k in range(1, min(n, 4 if signed else 5) + 1):
        _check_heredity(k, member, signed)
    return _try_out(n, partial(_members, member=member, signed=signed))


def tree_avoiders(n: int, patterns: Sequence[TreePattern], gray: bool) -> MinimalJumps:
    """Their preorders."""
    at_length = partial(_tree_class, patterns=patterns)
    is_friendly = all(pattern.is_friendly for pattern in patterns)
    return at_length(n) if is_friendly or not gray else _try_out(n, at_length)


def _tree_class(n: int, patterns: Sequence[TreePattern]) -> MinimalJumps:
    walker = partial(TreePatternWalker, n, narrowest(n).itemsize, pattern_masks(patterns))

    def member(word: Word) -> bool:
        return not n or bool(
            descents.digits_at(walker(), np.array([to_places(word)], np.intc))[0, -1] >= 0
        )

    language = Language(n, False, member)
    if n == 0:
        return Tabled(language, lambda: [()])
    is_friendly = all(pattern.is_friendly for pattern in patterns)
    return Hereditary(language, WalkedTree(n, walker), walker, walker if is_friendly else None)


def _pattern_class(
    n: int, patterns: Sequence[Pattern], signed: bool, is_trusted: bool = False
) -> MinimalJumps:
    """By the quickest rule that can take these patterns. docs/performance.md compares the rules."""
    tables, size = compile_patterns(patterns, signed), narrowest(n).itemsize

    def member(word: Word) -> bool:
        return Matcher(tables, 2 * n).avoids(mirrored(word) if signed else word)

    language = Language(n, signed, member, patterns if is_trusted else ())
    if not signed and all(pattern.is_classical for pattern in patterns):
        language = language._replace(
            counter=partial(count_by_states, n, [p.entries for p in patterns])
        )
    if n == 0:
        return Tabled(language, lambda: [()])
    walker: Callable[[], UnevenWalker]
    if not all(pattern.is_hereditary for pattern in patterns):
        inverses = compile_patterns([pattern.inverse() for pattern in patterns], signed)
        walker = partial(PrefixWalker, n, size, inverses)
        return ByPrefixes(language, WalkedTree(n, walker), walker)
    if tuple(patterns) == (SYLVESTER[signed],):
        kind = ShortWalker if n <= 16 and not signed else CatalanWalker
        walker, jumps = partial(kind, n, signed, n, size), partial(JumpWalker, n, signed)
        return Hereditary(language, BallotTree(n, signed), walker, jumps)
    is_tame = all(pattern.is_tame(signed) for pattern in patterns)
    is_short = n * (1 + signed) <= MOST_POSITIONS and not any(p.others for p in patterns)
    if is_short and not signed and has_room_for(patterns):
        stages = stages_of(patterns)
        walker = partial(LabelWalker, n, stages, [], is_tame=is_tame)
        tree = pattern_tree(n, stages, walker)
        return Hereditary(language, tree, walker, walker if is_tame else None)
    if is_short and not any(p.shaded for p in patterns):
        steps = steps_of(with_mirrors(patterns, signed))
        walker = partial(InactiveSiteWalker, n, signed, steps, is_tame)
    else:
        walker = partial(PatternWalker, n, signed, size, tables, is_tame)
    return Hereditary(language, WalkedTree(n, walker), walker, walker if is_tame else None)


def _as_if_hereditary(whole: MinimalJumps, patterns: Sequence[Pattern]) -> Hereditary:
    """The zigzag on those avoiders whose ancestors all avoid, which a count proves to be all."""
    tables = compile_patterns(patterns, False)
    walker = partial(PatternWalker, whole.n, False, whole.dtype.itemsize, tables)

    def count() -> int:
        if (size := WalkedTree(whole.n, walker).size) < whole.tree.size:
            missed = f"they reach only {size:,} of its {whole.tree.size:,} members"
            raise NotZigzagError(f"minimal jumps do not list this set: {missed}", None, ANY_ORDER)
        return size

    return Hereditary(whole.language, WalkedTree(whole.n, walker, count), walker, verify=True)


def _members(n: int, member: Member, signed: bool) -> MinimalJumps:
    language = Language(n, signed, member, way_out=_WITHOUT_JUMPS)
    if n == 0:
        return Tabled(language, lambda: [()])
    walker = partial(MemberWalker, n, signed, narrowest(n).itemsize, member)
    return Hereditary(language, WalkedTree(n, walker), walker)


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


def _try_out(n: int, at_length: Callable[[int], MinimalJumps], zigzag: Any = None) -> MinimalJumps:
    """List the longest case that is small, both by the zigzag rule and by Algorithm J."""
    k = 0
    while k < min(n, _TRIAL_LENGTH) and at_length(k + 1).tree.size_up_to(_TRIAL_SIZE) < _TRIAL_SIZE:
        k += 1
    small, language = at_length(k), at_length(n)
    words = _all_words(small)
    greedy = _greedy_words(small)
    complete = len(greedy) == len(words)
    if isinstance(language, Tabled | ByPrefixes) or (complete and greedy != words):
        if not complete:
            raise _stuck(greedy, words, language.way_out)
        if zigzag is not None and 0 < k < n and _is_listed_by(zigzag(small), greedy):
            streamed, most = zigzag(language), limits.TABLE.most + 1
            if WalkedTree(n, streamed.new_walker).size_up_to(most) == language.tree.size_up_to(
                most
            ):
                return streamed  # type: ignore[no-any-return]
        return Tabled(language.language, partial(_greedily, language))
    assert isinstance(language, Hereditary)
    bad = first_bad_step(
        np.array(words, np.intc).reshape(len(words), k), small.signed, small.member
    )
    if bad is not None:
        raise not_zigzag(words[bad], words[bad + 1], language.way_out)
    return language.verified() if k < n else language


def _is_listed_by(order: MinimalJumps, words: list[Word]) -> bool:
    try:
        return _all_words(order) == words
    except NotZigzagError:
        return False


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
        raise _stuck(greedy, _all_words(language), language.way_out)
    return greedy


def _stuck(greedy: list[Word], words: list[Word], way_out: str) -> NotZigzagError:
    visited = set(greedy or words[:1])
    last = greedy[-1] if greedy else tuple(range(1, len(words[0]) + 1))
    missed = next((word for word in words[::-1] if word not in visited), words[0])
    return not_zigzag(last, missed, way_out)
