"""A polytope for any quotient, by linear programming, checked in exact arithmetic.

Points, one for each class, are the vertices of such a polytope if each cover edge is a positive
multiple of its wall's normal. A class with one lower cover brings an unknown length, and one with
more is fixed by two of them. So all lengths are linear forms in a few unknowns.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from graywalk.errors import NoPolytopeError

Form = dict[int, Fraction]
Normal = Sequence[Fraction]
Cover = tuple[int, int, Normal]
"""A lower class, an upper one, and the direction from the first to the second."""


def realise(
    covers: Sequence[Cover], origin: Normal, is_rounded: bool = False
) -> dict[int, list[Fraction]]:
    """Each class's point. The covers into a class must come before those out of it."""
    lengths, equations = _lengths(covers, len(origin))
    solved = _solve(equations)
    lengths = [_substituted(form, solved) for form in lengths]
    rough = _shortest(lengths, [math.hypot(*normal) for _, _, normal in covers])
    for bits in range(0, 80, 4) if rough is not None else ():
        unknowns = {key: Fraction(round(value * 2**bits), 2**bits) for key, value in rough.items()}
        exact = [sum(unknowns[key] * value for key, value in form.items()) for form in lengths]
        if (points := _checked_points(covers, exact, origin)) is not None:
            return points
    if is_rounded and (points := _rounded_points(covers, origin)) is not None:
        return points
    note = ", perhaps because its normals are rounded" if is_rounded else ""
    raise NoPolytopeError(
        f"no polytope was found for this quotient{note}. The paper leaves open whether one always "
        "exists; graph() and the hasse view do not need one"
    )


def _rounded_points(covers: Sequence[Cover], origin: Normal) -> dict[int, list[Fraction]] | None:
    """Rounding takes normals out of their common planes, so that no polygon closes exactly.

    Here they need close only to the solver's tolerance. The unknowns are all lengths and points.
    """
    from scipy import sparse
    from scipy.optimize import linprog

    normals = np.array([normal for _, _, normal in covers], float)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    (edges, columns), ends = normals.shape, np.array([cover[:2] for cover in covers])
    incidence = sparse.coo_array(
        (np.tile([1.0, -1.0], edges), (np.arange(edges).repeat(2), ends.ravel()))
    )
    steps = sparse.block_diag([normal[:, None] for normal in normals])
    equations = sparse.hstack([steps, sparse.kron(incidence, sparse.identity(columns))])
    coordinates = equations.shape[1] - edges
    result = linprog(
        [1] * edges + [0] * coordinates,
        A_eq=equations,
        b_eq=np.zeros(edges * columns),
        bounds=[(1, None)] * edges + [(None, None)] * coordinates,
    )
    if not result.success:
        return None
    points = result.x[edges:].reshape(-1, columns)
    shifted = (points - points[_least(covers)]).tolist()
    return {k: [x + Fraction(y) for x, y in zip(origin, own)] for k, own in enumerate(shifted)}


def _least(covers: Sequence[Cover]) -> int:
    return covers[0][0] if covers else 0


def _combined(*terms: tuple[Any, Form]) -> Form:
    total: Form = defaultdict(Fraction)
    for factor, form in terms:
        for key, value in form.items() if factor else ():
            total[key] += factor * value
    return {key: value for key, value in total.items() if value}


def _lengths(covers: Sequence[Cover], columns: int) -> tuple[list[Form], list[Form]]:
    """Each cover's length, and the forms that must be zero for the edges to meet."""
    below: dict[int, list[Cover]] = defaultdict(list)
    for cover in covers:
        below[cover[1]].append(cover)
    points: dict[int, list[Form]] = {_least(covers): [{} for _ in range(columns)]}
    for upper, ((lower, _, normal), *others) in below.items():
        length: Form = {upper: Fraction(1)}
        if others:
            other, _, slant = others[0]
            minors = (
                (i, j, normal[i] * slant[j] - normal[j] * slant[i])
                for i, j in combinations(range(columns), 2)
            )
            i, j, minor = next(found for found in minors if found[2])
            ends = ((1, points[other]), (-1, points[lower]))
            length = _combined(
                *((sign * slant[j] / minor, point[i]) for sign, point in ends),
                *((-sign * slant[i] / minor, point[j]) for sign, point in ends),
            )
        points[upper] = [
            _combined((1, x), (step, length)) for x, step in zip(points[lower], normal)
        ]
    lengths: list[Form] = []
    equations: list[Form] = []
    for lower, upper, normal in covers:
        edge = [_combined((1, y), (-1, x)) for x, y in zip(points[lower], points[upper])]
        lengths.append(next(_combined((1 / step, x)) for x, step in zip(edge, normal) if step))
        equations += filter(
            None, (_combined((1, x), (-step, lengths[-1])) for x, step in zip(edge, normal))
        )
    return lengths, equations


def _substituted(form: Form, solved: dict[int, Form]) -> Form:
    return _combined(*((value, solved.get(key, {key: Fraction(1)})) for key, value in form.items()))


def _solve(equations: Sequence[Form]) -> dict[int, Form]:
    """Some unknowns in terms of the rest."""
    solved: dict[int, Form] = {}
    for equation in equations:
        if form := _substituted(equation, solved):
            pivot = max(form)
            new = {pivot: _combined((-1 / form.pop(pivot), form))}
            for key, other in solved.items():
                if pivot in other:
                    solved[key] = _substituted(other, new)
            solved |= new
    return solved


def _shortest(lengths: Sequence[Form], norms: Sequence[float]) -> Any:
    """Unknowns, in floats, that make no edge shorter than the longest normal. None if none do."""
    from scipy.optimize import linprog
    from scipy.sparse import dok_array

    rows = {(norm, tuple(sorted(form.items()))) for form, norm in zip(lengths, norms)}
    columns = {key: column for column, key in enumerate(sorted(set().union(*lengths)))}
    if not columns:
        return None if lengths else {}
    matrix = dok_array((len(rows), len(columns)))
    longest = max(norms)
    for row, (norm, terms) in enumerate(sorted(rows)):
        for key, value in terms:
            matrix[row, columns[key]] = float(value) * norm / longest
    result = linprog(matrix.sum(axis=0), -matrix.tocsr(), -np.ones(len(rows)))
    return dict(zip(columns, result.x.tolist())) if result.success else None


def _checked_points(
    covers: Sequence[Cover], lengths: Sequence[Any], origin: Normal
) -> dict[int, list[Fraction]] | None:
    points = {_least(covers): list(origin)}
    for (lower, upper, normal), length in zip(covers, lengths):
        reached = [x + length * step for x, step in zip(points[lower], normal)]
        if length <= 0 or points.setdefault(upper, reached) != reached:
            return None
    return points
