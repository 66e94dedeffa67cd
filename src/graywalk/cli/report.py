"""What `check` says about an arrangement or a graph."""

import json
import math
import re
from collections.abc import Callable
from typing import Any

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.gray_code import GrayCode
from graywalk.errors import NotSupersolvableError
from graywalk.orders.regions.splits import Splits

_SMALL_JOB = 10**6
_WALKED_FOR_SIDES = 10**8
_SMALL_WIDTH = 64


def examine(hyperplanes: Hyperplanes, any_order: bool, polynomial: bool) -> dict[str, Any]:
    """The facts, under the keys of `check --json`."""
    verdict = hyperplanes.verdict
    facts: dict[str, Any] = {
        "rows": hyperplanes.width,
        "hyperplanes": len(hyperplanes.copies.distinct()) - hyperplanes.affine,
        "rank": hyperplanes.rank,
        "affine": hyperplanes.affine,
        "approximate": hyperplanes.tolerance is not None,
        "tolerance": hyperplanes.tolerance,
        "supersolvable": not isinstance(verdict, NotSupersolvableError),
    }
    if polynomial:
        facts["characteristic_polynomial"] = hyperplanes.characteristic_polynomial
        facts["bounded_regions"] = hyperplanes.bounded_regions
    if not isinstance(verdict, NotSupersolvableError):
        blocks, exponents = hyperplanes.partition, hyperplanes.exponents
        count = math.prod(exponent + 1 for exponent in exponents)
        return facts | {"blocks": blocks, "exponents": exponents, "count": count}
    facts |= {"witness": verdict.witness, "reason": str(verdict)}
    if any_order or polynomial or hyperplanes.width <= _SMALL_WIDTH:
        order = Splits(hyperplanes, near=False)
        if any_order or polynomial or order.tree.size_up_to(_SMALL_JOB + 1) <= _SMALL_JOB:
            facts["count"] = order.tree.size
            if order.tree.size <= _WALKED_FOR_SIDES:
                facts["sides"] = order.sides()
    return facts


def count_with_a_bar(hyperplanes: Hyperplanes, checkpoint: str | None) -> None:
    """They keep the answer, for `examine`."""
    from graywalk.jobs.workers import Workers
    from graywalk.searches.polynomials import polynomial_of

    polynomial_of(hyperplanes, Workers(), checkpoint, None)


def group(hyperplanes: Hyperplanes) -> dict[str, Any]:
    """The group that --up-to-symmetry goes by."""
    from graywalk.arrangements.symmetry.splitting import default_group

    order, generators = default_group(hyperplanes)
    return {"symmetries": order, "generators": generators}


def examine_elimination(make: Callable[[], GrayCode]) -> tuple[dict[str, Any], Exception | None]:
    try:
        code = make()
    except NotSupersolvableError as error:
        return {"applies": False, "witness": error.witness, "reason": str(error)}, error
    size = code[: _SMALL_JOB + 1].size
    return {"applies": True} | ({"count": size} if size <= _SMALL_JOB else {}), None


def elimination_lines(facts: dict[str, Any]) -> list[str]:
    lines = [_account(facts), f"the method applies: {'yes' if facts['applies'] else 'no'}"]
    if "witness" in facts:
        lines.append("witness: " + json.dumps(facts["witness"], ensure_ascii=False)[1:-1])
    return lines + [f"count: {facts['count']}"] if "count" in facts else lines


def as_json(facts: dict[str, Any]) -> str:
    return json.dumps(facts, ensure_ascii=False)


def _account(facts: dict[str, Any]) -> str:
    def phrase(key: str, value: Any) -> str:
        if type(value) is not int:
            return str(value) if key == "format" else f"{key} ({value})"
        singular = "vertex" if key == "vertices" else re.sub(r"s\b", "", key, count=1)
        return f"{value} {singular if value == 1 else key}"

    return "read: " + ", ".join(phrase(key, value) for key, value in facts["read"].items())


def as_lines(facts: dict[str, Any]) -> list[str]:
    lines = [_account(facts), f"hyperplanes: {facts['hyperplanes']}", f"rank: {facts['rank']}"]
    if facts["approximate"]:
        lines.append(f"numbers: approximate, with a relative tolerance of {facts['tolerance']:g}")
    lines.append(f"supersolvable: {'yes' if facts['supersolvable'] else 'no'}")
    if facts["supersolvable"]:
        lines.append("blocks: " + " | ".join(" ".join(map(str, rows)) for rows in facts["blocks"]))
        lines.append("exponents: " + " ".join(map(str, facts["exponents"])))
    else:
        lines.append("witness: " + json.dumps(facts["witness"], ensure_ascii=False)[1:-1])
    if "count" in facts:
        lines.append(f"count: {facts['count']}")
    if "bounded_regions" in facts:
        lines.append(
            "characteristic polynomial: " + " ".join(map(str, facts["characteristic_polynomial"]))
        )
        lines.append(f"bounded regions: {facts['bounded_regions']}")
    if "symmetries" in facts:
        lines.append(f"symmetries: {facts['symmetries']}")
        for images, signs in facts["generators"]:
            moves = (f"{'+' if sign > 0 else '-'}{image}" for image, sign in zip(images, signs))
            lines.append("generator: " + " ".join(moves))
    if "classes" in facts:
        lines.append(f"classes: {facts['classes']}")
    if "sides" in facts:
        fewer, more = facts["sides"]
        # Every step changes sides.
        meaning = (
            "do not rule out a Gray code",
            "rule out a Hamiltonian cycle",
            "rule out a Hamiltonian path",
        )
        lines.append(
            f"flip graph: its two sides, {fewer} and {more}, {meaning[min(2, more - fewer)]}"
        )
    return lines
