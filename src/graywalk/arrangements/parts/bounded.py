"""A rule for the tree of the bounded regions alone.

In low rank, a cone is dropped if one of its rays at infinity lies on all the planes that cut it. In
high rank rays are too many, and Stiemke's lemma serves instead: a region is bounded exactly if its
inward normals, without their offsets, have a combination with positive weights that is zero. Such
weights, with the region's signs, are a point in a region of the *Gale dual* of the normals. So the
bounded regions are the masks that both arrangements have.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from graywalk.arrangements.linear_algebra.approximate import ApproximateAlgebra, Tolerance
from graywalk.arrangements.linear_algebra.choice import exact_echelon
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon, null_space
from graywalk.arrangements.linear_algebra.exact import primitive
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.linear_algebra.rounded_echelon import RoundedEchelon
from graywalk.arrangements.numbers import integer_vector
from graywalk.engine.cones.rules.choice import LOW_RANK, quickest_rule
from graywalk.engine.cones.rules.pruned import CommonRule, PrunedRule
from graywalk.engine.options import Options


def bounded_rule_maker(echelon: Echelon, chosen: Options, forced: int) -> Callable[[], Any] | None:
    """The highest plane is the one at infinity. None if it is plain that no region is bounded."""
    planes, rank = echelon.unit.shape
    is_dual_smaller = chosen.rule is None and rank > LOW_RANK and planes < 2 * rank
    if rank == 1 or not (is_dual_smaller or quickest_rule(echelon, chosen, forced) == "tableau"):
        rays = partial(chosen.kernel("rules.rays", "RayRule"), echelon, checked=chosen.checked)
        return lambda: PrunedRule(rays(prunes=True), planes - forced)
    if (dual := _gale_dual(echelon)) is None:
        return None
    tableau = chosen.kernel("rules.tableau", "TableauRule")
    return lambda: PrunedRule(CommonRule(tableau(echelon), tableau(dual)), planes - forced)


def _gale_dual(echelon: Echelon) -> Echelon | None:
    """None if some plane has a part in no dependence, so that nothing can balance it."""
    if isinstance(echelon, ExactEchelon):
        normals = _exact_dual(echelon.normals)
        return exact_echelon(normals) if all(normals) else None
    assert isinstance(echelon, RoundedEchelon)
    algebra, (*finite, infinity) = echelon.algebra, echelon.normals
    slopes = np.array(finite) - np.outer(np.array(finite) @ infinity, infinity)
    weights = np.linalg.svd(slopes)[0][:, len(echelon.basis) - 1 :]
    if not weights.size or algebra.vanishes(np.linalg.norm(weights, axis=1).min(), echelon.rows):
        return None
    normals = [integer_vector(list(map(Fraction, row))) for row in weights.tolist()]
    tolerance = Tolerance(algebra.tolerance, algebra.clearly_apart)
    dual = ApproximateAlgebra(
        normals,
        weights.shape[1],
        tolerance,
        lambda rows: algebra.name_rows(echelon.rows[list(rows)]),
    )
    return RoundedEchelon(dual, range(len(normals)))


def _exact_dual(normals: Sequence[Vector]) -> list[Vector]:
    *finite, (offset_column,) = normals
    equations: dict[int, Vector] = {}
    for plane, normal in enumerate(finite):
        for column in normal.keys() - {offset_column}:
            equations.setdefault(column, {})[plane] = normal[column]
    dual: list[Vector] = [{} for _ in finite]
    for axis, weights in enumerate(null_space(list(equations.values()), len(finite))):
        for plane, weight in weights.items():
            dual[plane][axis] = weight
    return list(map(primitive, dual))
