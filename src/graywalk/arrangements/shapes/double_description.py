"""The extreme rays of a cone, by Motzkin's double description method, in exact arithmetic."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from graywalk import limits
from graywalk.arrangements.linear_algebra.exact import quotient

Exact = list[Any]
"""Integers or algebraic numbers."""


class Ray(NamedTuple):
    direction: Exact
    tight: int
    """Bit k says that the ray lies on the hyperplane of inequality k."""


def lines_and_rays(inequalities: Sequence[Exact], columns: int) -> tuple[list[Exact], list[Ray]]:
    """Of the cone on which no inequality is negative. It starts as the whole space."""
    lines = [[int(i == j) for j in range(columns)] for i in range(columns)]
    rays: list[Ray] = []
    for k, normal in enumerate(inequalities):
        crossing = next((line for line in lines if _dot(normal, line) != 0), None)
        if crossing is None:
            rays = _cut(rays, normal, 1 << k, columns - len(lines))
            limits.CORNERS.check(len(rays), "the region")
            continue
        # Half of this line becomes a ray, and all else slides along it onto the hyperplane.
        inward = crossing if _dot(normal, crossing) > 0 else [-x for x in crossing]
        lines = [_onto(normal, inward, line) for line in lines if line is not crossing]
        rays = [Ray(_onto(normal, inward, ray.direction), ray.tight | 1 << k) for ray in rays]
        rays.append(Ray(inward, (1 << k) - 1))
    return lines, rays


def _cut(rays: list[Ray], normal: Exact, bit: int, rank: int) -> list[Ray]:
    """Two rays span a face just if no third lies on all the hyperplanes that they share."""
    values = [_dot(normal, ray.direction) for ray in rays]
    inside = [ray for ray, value in zip(rays, values) if value > 0]
    kept = [Ray(ray.direction, ray.tight | bit) for ray, value in zip(rays, values) if value == 0]
    for outer in (ray for ray, value in zip(rays, values) if value < 0):
        for inner in inside:
            shared = inner.tight & outer.tight
            if shared.bit_count() >= rank - 2 and sum(not shared & ~r.tight for r in rays) == 2:
                kept.append(Ray(_onto(normal, inner.direction, outer.direction), shared | bit))
    return inside + kept


def _dot(normal: Exact, vector: Exact) -> Any:
    return sum(a * x for a, x in zip(normal, vector) if a)


def _onto(normal: Exact, inward: Exact, vector: Exact) -> Exact:
    """A positive multiple of the vector, moved along `inward` onto the hyperplane."""
    slope, value = _dot(normal, inward), _dot(normal, vector)
    moved = [slope * x - value * y for x, y in zip(vector, inward)]
    if all(isinstance(x, int) for x in moved):
        divisor = math.gcd(*moved)
        return [x // divisor for x in moved]
    return [quotient(x, abs(next(y for y in moved if y != 0))) for x in moved]
