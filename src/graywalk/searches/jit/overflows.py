"""Machine code that tells whether an operation on integers has left 64 bits.

An operation on NumPy's arrays is not checked, since it wraps in Python too.
"""

import math
import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from graywalk.searches.jit import WrappedError

_LEAST = -(2**63)
_HALF_RANGE = 2**62  # two such ends of a range, or a start and a count, cannot overflow
_SURELY_IN_64_BITS = 2.0**63 * (1 - 2.0**-40)  # for a float that was rounded a few dozen times
_WITH_OVERFLOW = {operator.add: "sadd", operator.sub: "ssub", operator.mul: "smul"}
_NEGATING = (abs, operator.neg, operator.floordiv, divmod, math.gcd)
MAY_OVERFLOW = (
    *_WITH_OVERFLOW, *_NEGATING, operator.lshift, operator.pow, pow, range, enumerate, sum,
)  # fmt: skip


def check(context: Any, builder: Any, function: Any, operands: list[Any]) -> None:
    """Raise `WrappedError` if the function of these signed integers might overflow."""
    if function in _WITH_OVERFLOW:
        both = getattr(builder, f"{_WITH_OVERFLOW[function]}_with_overflow")(*operands)
        faults = [builder.extract_value(both, 1)]
    elif function in _NEGATING:
        faults = [builder.icmp_signed("==", one, one.type(_LEAST)) for one in operands]
    elif function is operator.lshift:
        back = builder.ashr(builder.shl(*operands), operands[1])
        faults = [builder.icmp_signed("!=", back, operands[0])]
    elif function in (operator.pow, pow):
        faults = [_is_too_high_a_power(context, builder, *operands)]
    else:
        faults = [
            builder.icmp_signed(comparison, one, one.type(end))
            for one in operands
            for comparison, end in ((">=", _HALF_RANGE), ("<=", -_HALF_RANGE))
        ]
    for fault in faults:
        with cgutils.if_unlikely(builder, fault):
            context.call_conv.return_user_exc(builder, WrappedError, ())


def _is_too_high_a_power(context: Any, builder: Any, base: Any, exponent: Any) -> Any:
    as_float = context.cast(builder, base, types.int64, types.float64)
    power = context.get_function(operator.pow, types.float64(types.float64, types.int64))
    magnitude = context.get_function(abs, types.float64(types.float64))
    found = magnitude(builder, [power(builder, [as_float, exponent])])
    return builder.fcmp_unordered(">=", found, found.type(_SURELY_IN_64_BITS))


@intrinsic  # type: ignore[untyped-decorator]
def _added(typing: Any, total: Any, term: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        check(context, builder, operator.add, given)
        return builder.add(*given)

    return types.int64(types.int64, types.int64), lower


def checked_sum(terms: Any, start: Any) -> Any:
    """For compiled code, in place of `sum`."""
    total = _added(start, 0)
    for term in terms:
        total = _added(total, term)
    return total
