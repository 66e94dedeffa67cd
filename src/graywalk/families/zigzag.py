"""A user's own zigzag language."""

from graywalk.arguments import tree_depth
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.permutation_form import PermutationForm
from graywalk.errors import brief
from graywalk.languages.jumps import Member
from graywalk.orders.plans import users_language
from graywalk.public import public


@public
def zigzag(n: int, member: Member, signed: bool = False) -> GrayCode:
    """A hereditary zigzag language of your own, listed by minimal jumps in Algorithm J's order.

    `member(p)` is asked about permutations of every length up to `n`, and only about the children
    of members. A flip is a `Jump`.

    >>> list(zigzag(3, lambda p: p != (1, 3, 2)))
    [(1, 2, 3), (3, 1, 2), (3, 2, 1), (2, 3, 1), (2, 1, 3)]

    Every step is checked, and one that is no minimal jump raises `NotZigzagError`. That each
    member's parent is a member is checked only for short permutations.
    """
    if not callable(member):
        raise TypeError(f"member must be a function, not {brief(member)}")
    n = tree_depth(n)
    arguments, order = (n, member, bool(signed)), users_language(n, member, bool(signed))
    form = PermutationForm(n, bool(signed))
    return GrayCode(Family("zigzag", arguments, f"{n}, {brief(member)}", order, form))
