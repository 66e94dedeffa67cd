"""What the everyday families share: their first argument, and the choice between two orders."""

from collections.abc import Callable
from typing import Any

from graywalk import limits
from graywalk.arguments import as_items, gray_alone, is_items, length
from graywalk.code.family import Family
from graywalk.code.form import Form, Object
from graywalk.code.gray_code import GrayCode
from graywalk.code.order import Order
from graywalk.diagrams.automaton import Automaton
from graywalk.errors import InputError
from graywalk.orders.everyday.ranking import Ranked, Ranking


def items_of(n: Any, limit: limits.Limit = limits.LENGTH) -> tuple[Any, Object]:
    """The argument as a pickle holds it, and the items. A number n stands for 1..n."""
    if is_items(n):
        return (items := as_items(n, limit)), items
    return (count := length(n, limit)), tuple(range(1, count + 1))


def in_either_order(
    name: str,
    arguments: Object,
    summary: str,
    gray: Any,
    gray_code: Order,
    ranking: Ranking,
    automaton: Callable[[], Automaton],
    form: Form,
    obstacle: str | None = None,
) -> GrayCode:
    """`gray` is the user's choice. An `obstacle` says why `gray_code` gives only the flip graph."""
    gray = obstacle is None if gray is None else gray_alone(gray)
    if gray and obstacle is not None:
        raise InputError(f"{obstacle}; leave out gray=True for the lexicographic order")
    order = gray_code if gray else Ranked(ranking, automaton, gray_code)
    family = Family(name, (*arguments, gray), summary, order, form, gray)
    return GrayCode(family.sequential(automaton))
