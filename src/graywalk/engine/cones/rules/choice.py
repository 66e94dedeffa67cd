"""Which rule finds the splits. The order is the same with any."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from graywalk.engine.cones.walk.walker import Rule, SplitWalker
from graywalk.engine.options import Options

LOW_RANK = 6  # up to here, rays are always quicker
_MOST_RAYS = 400  # in a cone of a probe, with some more for each plane
_PROBES = 8


def rule_maker(echelon: Any, chosen: Options, forced: int, space: Any = None) -> Callable[[], Any]:
    """The last `forced` planes are always positive. With a `space`, it can inspect regions."""
    if quickest_rule(echelon, chosen, forced) == "rays":
        rays = chosen.kernel("rules.rays", "RayRule")
        return partial(rays, echelon, checked=chosen.checked, space=space)
    return partial(chosen.kernel("rules.tableau", "TableauRule"), echelon, space)


def graph_rule_maker(ends: Sequence[tuple[int, int]], chosen: Options) -> Callable[[], Any]:
    """For edges with these tails and heads."""
    if not ends:
        return partial(Rule, 0, 1)
    met = dict.fromkeys(end for edge in ends for end in edge)
    number = {vertex: k for k, vertex in enumerate(met)}
    renumbered = np.array([(number[tail], number[head]) for tail, head in ends])
    return partial(chosen.kernel("rules.posets", "PosetRule"), renumbered)


def quickest_rule(echelon: Any, chosen: Options, forced: int) -> str:
    """Rays, unless a few random cones show that pivots would cost less.

    A cut costs about the square of the number of rays, and a split by pivots about the square of
    the number of planes. Pivots work in the tree's own coordinates, so if those are skewed, all
    their answers are in doubt.
    """
    planes, rank = echelon.unit.shape
    if chosen.rule or rank <= LOW_RANK:
        return chosen.rule or "rays"
    most_rays = min(_MOST_RAYS + 8 * planes, 3 * _MOST_RAYS) * (10 if echelon.is_skewed else 1)
    rule = chosen.kernel("rules.rays", "RayRule")(echelon, most_rays)
    walker, draw, splits = SplitWalker(rule, 0, 0, 0), random.Random(0), 0
    try:
        for _ in range(_PROBES):
            walker.go_to(draw.getrandbits(planes - forced))
            splits += len(walker.path())
    except OverflowError:
        return "tableau"
    return "rays" if echelon.is_skewed or rule.work <= splits * planes**2 else "tableau"
