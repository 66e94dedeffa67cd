"""Fit the way out of a refusal to the command that was given."""

from collections.abc import Sequence

from graywalk.errors import WAY_OUT_MARK, GraywalkError, NotSupersolvableError, NotZigzagError

_NEEDS_AN_ORDER = ("--congruence", "--identify", "--flips", "--view")


def explained(error: GraywalkError, arguments: Sequence[str]) -> str:
    cause, mark, way_out = str(error).rpartition(WAY_OUT_MARK)
    if not (mark and isinstance(error, NotSupersolvableError | NotZigzagError)):
        return str(error)
    verb, flags = arguments[0], {argument.partition("=")[0] for argument in arguments}
    in_the_way = "".join(f", without {flag}" for flag in _NEEDS_AN_ORDER if flag in flags)
    if verb == "count" and not in_the_way:
        return f"give --any-order to count them. Without it an order is sought, but {cause}"
    if "--near" in way_out and in_the_way == ", without --flips":
        return f"{cause}{mark}--near, whose steps cross few hyperplanes"
    if verb in ("list", "sample", "index") and not in_the_way:
        return str(error)
    return f"{cause}{mark}list or count with --any-order{in_the_way}"
