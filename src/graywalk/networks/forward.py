"""The signs of a network's units at given points. Floats decide where they can, by lemma 19."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from graywalk.networks.affine import Floats, flint_matrix, integers_of, over_one_denominator
from graywalk.networks.network import Layer

_EPSILON = 2.0**-53
_ROUNDED_UP = 1.01
_ROUNDINGS_OF_A_TERM = 6  # an input, a weight, a slope and two products, and one to spare
_UNDERFLOW = 1e-280  # more than all products of one sum can lose that way
_ENTRIES_AT_ONCE = 1 << 16


def signs_at(
    layers: Sequence[Layer], points: NDArray[np.generic], wanted: NDArray[np.bool_] | None = None
) -> NDArray[np.int8]:
    """1, 0 or -1 for each point and each unit. Only those that are `wanted` need be right."""
    signs = np.empty((len(points), sum(layer.width for layer in layers)), np.int8)
    step = 1 + _ENTRIES_AT_ONCE // (1 + max(points.shape[1], *(layer.width for layer in layers)))
    for first in range(0, len(points), step):
        at = slice(first, first + step)
        with np.errstate(all="ignore"):
            values, bounds = map(np.hstack, zip(*_bounded_values(layers, points[at].astype(float))))
            signs[at] = (values > 0).view(np.int8) - (values < 0).view(np.int8)
            is_in_doubt = ~((np.abs(values) > bounds) | (bounds == 0))
        doubted = np.flatnonzero(
            (is_in_doubt if wanted is None else is_in_doubt & wanted[at]).any(axis=1)
        )
        if len(doubted):
            signs[first + doubted] = np.hstack(list(_exact_signs(layers, points[first + doubted])))
    return signs


def _bounded_values(layers: Sequence[Layer], inputs: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each layer, the values before the rectifier, and bounds on their errors."""
    errors = np.full(inputs.shape, _UNDERFLOW)
    for layer in layers:
        weights, biases = layer.affine.floats[:, :-1], layer.affine.floats[:, -1]
        rounding = (weights.shape[1] + _ROUNDINGS_OF_A_TERM) * _EPSILON
        carried = errors + rounding * np.abs(inputs)
        values = inputs @ weights.T + biases
        bounds = _ROUNDED_UP * (carried @ np.abs(weights.T) + rounding * np.abs(biases))
        # A sum without any term is exactly 0, as after a dead layer.
        has_terms = errors.any(axis=1, keepdims=True) & weights.any(axis=1) | (biases != 0)
        bounds += _UNDERFLOW * has_terms
        yield values, bounds
        if layer.is_leaky:
            inputs = np.where(values > 0, values, values * layer.slopes)
            errors = bounds * np.maximum(1, np.abs(layer.slopes)) + _UNDERFLOW
        else:
            inputs, errors = np.maximum(values, 0), np.where(values < -bounds, 0, bounds)


def _exact_signs(
    layers: Sequence[Layer], points: NDArray[np.generic]
) -> Iterator[NDArray[np.int8]]:
    """The values of all points share a denominator, which is the bias's input."""
    values, over = over_one_denominator(points)
    for layer in layers:
        (rows, of_rows), (slopes, of_slopes) = layer.affine.exact, layer.exact_slopes
        inputs = np.column_stack([values, np.full(len(values), over, object)])
        values = integers_of(flint_matrix(inputs) * flint_matrix(rows.T))
        yield np.sign(values).astype(np.int8)
        values, over = (
            values * np.where(values > 0, np.array(of_slopes, object), slopes),
            over * of_rows * of_slopes,
        )
