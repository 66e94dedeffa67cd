"""A family of the user's own, given by its states."""

import operator
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from graywalk import arguments, limits
from graywalk.code.family import Family
from graywalk.code.form import Form
from graywalk.code.gray_code import GrayCode
from graywalk.diagrams import Budget, TooLargeError
from graywalk.diagrams.diagram import Diagram
from graywalk.diagrams.rules import Numbered
from graywalk.engine.output.alphabet import narrowest
from graywalk.errors import InputError, LimitError, brief
from graywalk.orders.lexicographic import Paths
from graywalk.public import public

_LARGEST_ENTRY = 2**31 - 1


@public
def sequences(
    length: int,
    start: Hashable,
    choices: Callable[[Any, int], Iterable[tuple[int, Hashable]]],
    accept: Callable[[Any], Any] | None = None,
) -> GrayCode:
    """The rows of integers that a rule allows, in lexicographic order and without flips.

    Equal states are merged, so the work follows the number of states, and not of rows.

    Args:
        length: The entries in a row.
        start: The state before the first entry. States are hashable.
        choices: `choices(state, place)` gives pairs `(entry, next_state)` with distinct entries.
        accept: `accept(state)` says whether a row may end in this state. By default, in any.

    Returns:
        A `GrayCode` of tuples of integers.

    Raises:
        InputError: If `choices` repeats an entry, or gives no such pairs.
        LimitError: If there are too many states.

    >>> no_two_ones = lambda last, place: [(bit, bit) for bit in (0, 1) if not (bit and last)]
    >>> list(sequences(3, 0, no_two_ones))
    [(0, 0, 0), (0, 0, 1), (0, 1, 0), (1, 0, 0), (1, 0, 1)]
    >>> sequences(80, 0, no_two_ones).size
    61305790721611591
    """
    length = arguments.length(length)
    if not callable(choices) or not (accept is None or callable(accept)):
        raise TypeError(
            f"choices and accept must be functions, not {brief(choices)} and {brief(accept)}"
        )
    _check_hashable(start, "start")
    try:
        diagram = Diagram(Numbered(length, start, partial(_checked, choices), accept), Budget())
    except TooLargeError as error:
        raise LimitError(
            f"these sequences have more than {error.states:,} states; keep in a state only what "
            "decides the rest of a row, so that more of them are equal"
        ) from None
    low = min([0, *(int(layer.entries.min()) for layer in diagram.layers)])
    high = max([0, *(int(layer.entries.max()) for layer in diagram.layers)])
    limits.FACTOR.check(high - low + 1, "the range of the entries")
    form, order = Form(length, range(low, high + 1)), Paths(diagram, narrowest(max(high, -low)))
    form.weighting = "by both"
    family = Family("sequences", (length, start, choices, accept), "", order, form, False)
    family.summary, family.automaton = f"{length}, {brief(start)}", lambda: diagram
    return GrayCode(family)


def _check_hashable(state: Any, name: str) -> None:
    try:
        hash(state)
    except TypeError:
        raise InputError(
            f"{name} is {brief(state)}, but a state must be hashable; use a tuple or a frozenset"
        ) from None


def _checked(choices: Any, state: Hashable, place: int) -> list[tuple[int, Hashable]]:
    given, pairs = choices(state, place), []

    def fault(what: str) -> InputError:
        return InputError(f"choices({brief(state)}, {place}) gives {what}")

    if not isinstance(given, Iterable):
        raise fault(f"{brief(given)}, and not pairs (entry, next state)")
    for pair in given:
        try:
            entry, later = pair
            entry = operator.index(entry)
            hash(later)
        except (TypeError, ValueError):
            raise fault(f"{brief(pair)}, and not an integer with a hashable state") from None
        if abs(entry) > _LARGEST_ENTRY:
            raise fault(f"the entry {brief(entry)}, which has more than 31 bits")
        pairs.append((int(entry), later))
    pairs.sort(key=operator.itemgetter(0))
    for (entry, _), (other, _) in pairwise(pairs):
        if entry == other:
            raise fault(f"the entry {entry} twice; put both of its futures into one state")
    return pairs
