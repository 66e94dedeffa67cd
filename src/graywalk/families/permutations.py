"""Permutations and signed permutations, and their pattern classes."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from numbers import Integral
from typing import Any

from graywalk import limits
from graywalk.arguments import as_items, gray_alone, is_items, length, tree_depth
from graywalk.code.family import Family
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.code.item_form import ItemForm
from graywalk.code.order import Row
from graywalk.code.permutation_form import PermutationForm
from graywalk.diagrams.automaton import Automaton
from graywalk.diagrams.rules import Listed, Orderings, SignedOrderings
from graywalk.engine import options
from graywalk.errors import InputError, brief
from graywalk.languages.words import Word, checked_word, to_places
from graywalk.orders.plain_changes import PlainChanges
from graywalk.public import public

_MOST_LISTED = 1_000_000  # members, whose trie then takes some seconds


@public
def permutations(n: int | Iterable[Any], avoid: Any = (), gray: bool = True) -> GrayCode:
    """The permutations of 1..n, or of any items, with one swap of neighbours a step.

    The order is plain changes, after Steinhaus, Johnson and Trotter. With `avoid` it is Algorithm
    J's.

    Args:
        n: A number, or the items. As in `itertools`, items are told apart by position, and a row
            holds their positions from 0.
        avoid: A pattern such as "231", or a list of patterns. docs/patterns.md has all their forms.
        gray: False to list a pattern class in any order, without flips.

    Returns:
        A `GrayCode` of tuples. The flip i swaps the entries i - 1 and i. With `avoid`, a flip is a
        `Jump`.

    Raises:
        NotZigzagError: If `gray` is true and jumps do not list the pattern class.
        InputError: If n is negative, or a pattern is malformed.

    >>> list(permutations(3).flips())
    [2, 1, 2, 1, 2]
    >>> ["".join(word) for word in permutations("abc")]
    ['abc', 'acb', 'cab', 'cba', 'bca', 'bac']
    >>> list(permutations(3, avoid="231"))
    [(1, 2, 3), (1, 3, 2), (3, 1, 2), (3, 2, 1), (2, 1, 3)]
    """
    # No pattern is one digit above 1, and none applies to items.
    if isinstance(avoid, Integral) and (1 < int(avoid) < 10 or (is_items(n) and avoid)):
        raise InputError(
            f"the second argument is a pattern to avoid, and not a length as in itertools; for "
            f"{avoid} of the items, use partial_permutations(items, {avoid})"
        )
    if not is_items(n):
        return _avoiders(n, avoid, gray_alone(gray), signed=False)
    if avoid:
        raise InputError("patterns apply to the values 1..n; give n in place of the items")
    items, gray = as_items(n, limits.LENGTH), gray_alone(gray)
    order, form = PlainChanges(len(items), False, lowest=0), _Items(items)
    family = Family("permutations", (items, (), gray), brief(items), order, form, gray)
    return GrayCode(family.sequential(Orderings, range(len(items))))


@public
def signed_permutations(n: int, avoid: Any = (), gray: bool = True) -> GrayCode:
    """The permutations of 1..n with a sign on each entry, with one small change a step.

    Args:
        n: The number of values.
        avoid: A pattern such as "231", or a list of patterns. They are sought in the
            `full_notation`, and + or - before an entry demands that sign.
        gray: False to list a pattern class in any order, without flips.

    Returns:
        A `GrayCode` of tuples. The flip i swaps the entries i - 1 and i, and 0 negates the first
        entry. With `avoid`, a flip is a `Jump`.

    Raises:
        NotZigzagError: If `gray` is true and jumps do not list the pattern class.
        InputError: If n is negative, or a pattern is malformed.

    >>> list(signed_permutations(2))
    [(1, 2), (2, 1), (-2, 1), (1, -2), (-1, -2), (-2, -1), (2, -1), (-1, 2)]
    >>> signed_permutations(6, avoid="+231").size
    924
    """
    return _avoiders(n, avoid, gray_alone(gray), signed=True)


@public
def binary_string(permutation: Iterable[int]) -> Word:
    """The paper's bijection from the signed permutations that avoid 213 to binary strings.

    Args:
        permutation: A signed permutation that avoids 213.

    Returns:
        A tuple of bits. Bit k is 1 if k + 1 stands left of all smaller values in the full notation.

    Raises:
        InputError: If it is no such permutation.

    >>> [binary_string(p) for p in signed_permutations(2, avoid="213")]
    [(0, 0), (0, 1), (1, 1), (1, 0)]
    """
    word = checked_word(permutation, signed=True)
    if word not in signed_permutations(len(word), avoid="213"):
        raise InputError(f"{brief(word)} contains 213, so it has no binary string")
    return tuple(int(place == 2 * k + 1) for k, place in enumerate(to_places(word)))


def _avoiders(n: Any, avoid: Any, gray: bool, signed: bool) -> GrayCode:
    patterns: Sequence[Any] = ()
    if not isinstance(avoid, tuple) or avoid:
        from graywalk.languages.notation import parse_patterns  # slow to load, and often unused
        from graywalk.orders.plans import avoiders

        patterns = parse_patterns(avoid, signed)
    n, texts = tree_depth(n) if patterns else length(n), tuple(map(str, patterns))
    order = avoiders(n, patterns, signed, gray) if patterns else PlainChanges(n, signed)
    summary = f"{n}, avoid={brief(list(texts))}" if patterns else str(n)
    form = PermutationForm(n, signed)
    name = "signed_permutations" if signed else "permutations"
    family = Family(name, (n, texts, gray), summary, order, form, gray)
    if not patterns:
        return GrayCode(
            family.sequential(SignedOrderings, n)
            if signed
            else family.sequential(Orderings, range(1, n + 1))
        )
    from graywalk.diagrams import avoiders as by_states

    if (
        not signed
        and all(p.is_classical for p in patterns)
        and by_states.can_take(n, words := [p.entries for p in patterns])
    ):
        family.automaton = partial(by_states.avoiders, n, words)
    else:
        family.automaton, family.automaton_lists_all = (
            partial(_without_states, n, patterns, signed),
            True,
        )
    return GrayCode(family)


def _without_states(n: int, patterns: Sequence[Any], signed: bool) -> Automaton:
    """A small class is listed first. In a large one, each prefix is searched for the patterns."""
    from graywalk.diagrams.avoiders import by_prefixes

    code = _avoiders(n, tuple(map(str, patterns)), False, signed)
    if options.current().method != "depth first" and not code[: _MOST_LISTED + 1][_MOST_LISTED:]:
        return Listed(rows_of(code))
    return by_prefixes(n, patterns, signed, family_of(code).order.dtype)


class _Items(PermutationForm, ItemForm):
    """Items are compared by equality alone, since they need not be hashable."""

    def __init__(self, items: Object) -> None:
        ItemForm.__init__(self, items, len(items))
        PermutationForm.__init__(self, len(items), signed=False, lowest=0)

    @cached_property
    def repeats(self) -> int:  # type: ignore[override]
        return math.prod(map(math.factorial, Counter(self.kinds).values()))

    def read(self, x: Object) -> Row | None:
        row = next(self.readings(x), None)
        if row is not None and self.repeats > 1:
            repeated = next(self._items[kind] for kind, n in Counter(self.kinds).items() if n > 1)
            raise InputError(
                f"the item {brief(repeated)} is repeated, so {brief(x)} has several indices; "
                "permute the positions instead"
            )
        return row

    def readings(self, x: Object) -> Iterator[Row]:
        wanted = self.kinds_in(x)
        return self.distinct_positions(wanted) if sorted(wanted) == sorted(self.kinds) else iter(())
