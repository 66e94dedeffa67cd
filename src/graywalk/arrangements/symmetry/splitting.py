"""The group under which an arrangement's regions are listed, split as in `reflections.py`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from graywalk import limits
from graywalk.arguments import as_list
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.symmetry import reflections
from graywalk.arrangements.symmetry.graphs import split_automorphisms
from graywalk.arrangements.symmetry.group import (
    Symmetries,
    kinds_of_points,
    on_points,
    on_rows,
    symmetries,
)
from graywalk.arrangements.symmetry.mirrors import Mirrors
from graywalk.arrangements.symmetry.planes import position_of
from graywalk.arrangements.symmetry.reflections import Split
from graywalk.arrangements.symmetry.search import Permutation, automorphisms
from graywalk.arrangements.symmetry.stabiliser_chains import CompleteChain
from graywalk.errors import InputError

_TRIVIAL = Split([], [], np.zeros((0, 0)), [], 1)


def default_group(hyperplanes: Hyperplanes) -> Symmetries:
    """The one that `split_group` takes if it is given no generators."""
    if not (isinstance(hyperplanes, GraphicArrangement) and hyperplanes.planes):
        return symmetries(hyperplanes)
    split = split_automorphisms(hyperplanes)
    generators = split.simple + split.rest
    most = split.order_of() * split.most_of_rest
    order = CompleteChain(generators, len(hyperplanes.planes), most).order
    return on_rows(order, generators, hyperplanes)


def split_group(hyperplanes: Hyperplanes, generators: Any) -> Split:
    """By default a graph's automorphisms, or else all symmetries."""
    if generators is None and isinstance(hyperplanes, GraphicArrangement) and hyperplanes.planes:
        return split_automorphisms(hyperplanes)
    if len(hyperplanes.planes) == hyperplanes.affine:
        _checked(generators or (), hyperplanes, lambda _: True)
        return _TRIVIAL
    position = vectors, gap, confirm = position_of(hyperplanes.echelon)
    most: float = math.inf
    if generators is None:
        most, given = automorphisms(vectors, kinds_of_points(hyperplanes), gap, confirm)
    else:
        given = _checked(generators, hyperplanes, confirm)
    if not given:
        return _TRIVIAL
    chain = CompleteChain(given, len(vectors), most)
    mirrors = Mirrors(hyperplanes, position)
    return reflections.split(given, chain.order, position, chain.__contains__, mirrors.normal)


def _checked(
    generators: Any, hyperplanes: Hyperplanes, confirm: Callable[[Permutation], bool]
) -> list[Permutation]:
    checked: list[Permutation] = []
    for generator in as_list(generators, "generators", "pairs (images, signs)", limits.GENERATORS):
        name, kind = f"generator {len(checked)}", "affine" if hyperplanes.affine else "linear"
        checked.append(on_points(generator, name, hyperplanes))
        if not confirm(checked[-1]):
            raise InputError(f"{name} is no symmetry: no {kind} map moves the rows like that")
    return checked
