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
    """A set of permutations of your own, listed by minimal jumps.

    The set must be hereditary: deleting the largest value of a member gives a member. That is
    checked only for short permutations.

    Args:
        n: The number of values.
        member: A function that says whether a permutation of any length up to n is in the set. It
            is asked only about those that extend a member.
        signed: Whether the permutations are signed.

    Returns:
        A `GrayCode` in the order of Algorithm J. A flip is a `Jump`.

    Raises:
        NotZigzagError: If a step is no minimal jump. Each is checked as it is made.

    >>> list(zigzag(3, lambda p: p != (1, 3, 2)))
    [(1, 2, 3), (3, 1, 2), (3, 2, 1), (2, 3, 1), (2, 1, 3)]
    """
    if not callable(member):
        raise TypeError(f"member must be a function, not {brief(member)}")
    n = tree_depth(n)
    arguments, order = (n, member, bool(signed)), users_language(n, member, bool(signed))
    form = PermutationForm(n, bool(signed))
    return GrayCode(Family("zigzag", arguments, f"{n}, {brief(member)}", order, form))
