"""Fit the way out of a refusal to the command that was given."""

from collections.abc import Sequence

from graywalk.errors import GraywalkError, NotSupersolvableError, NotZigzagError

_NEEDS_AN_ORDER = ("--congruence", "--identify", "--flips", "--view")


def explained(error: GraywalkError, arguments: Sequence[str]) -> str:
    cause, way_out = error.cause, error.way_out
    if not (way_out and isinstance(error, NotSupersolvableError | NotZigzagError)):
        return str(error)
    verb, flags = arguments[0], {argument.partition("=")[0] for argument in arguments}
    in_the_way = "".join(f", without {flag}" for flag in _NEEDS_AN_ORDER if flag in flags)
    if verb == "count" and not in_the_way:
        return f"give --any-order to count them. Without it an order is sought, but {cause}"
    if "--near" in way_out and in_the_way == ", without --flips":
        return f"{cause}. Use --near, whose steps cross few hyperplanes"
    if verb in ("list", "sample", "index") and not in_the_way:
        return str(error)
    return f"{cause}. Use list or count with --any-order{in_the_way}"
