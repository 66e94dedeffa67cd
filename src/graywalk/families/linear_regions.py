"""The linear regions of a ReLU network, as patterns of signs."""

from typing import Any

import numpy as np

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.parts.polyhedra import as_polyhedron
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.sign_forms import SignForm
from graywalk.errors import InputError, warn
from graywalk.networks.cells import CellsOfNetwork
from graywalk.networks.domain import Domain
from graywalk.networks.network import Network
from graywalk.networks.readers import steps_of
from graywalk.orders.regions.linear import LinearRegions
from graywalk.public import public


@public
def linear_regions(network: Any, within: Any = None) -> GrayCode:
    """The pieces on which a ReLU network is affine, with every sign proved.

    Args:
        network: A list of pairs `(W, b)` for `W @ x + b`, with a ReLU after each but the last. Or
            an MLP of scikit-learn, a `Sequential` of PyTorch, or the path of an ONNX or `.nnet`
            file. A triple `(W, b, slope)` has a leaky ReLU, or none if the slope is 1.
        within: An open polyhedron, such as a `box`, as for `regions`. By default, the whole space.

    Returns:
        A `GrayCode` without flips. An object is a pattern of signs that the hidden units take on an
        open set: layer by layer, 1 if a unit is active and else -1. The order is lexicographic,
        with 1 first.

    Raises:
        InputError: If a layer is of a kind that is not known, has a NaN, or does not fit the one
            before it or the polyhedron. The message names the layer.
        MissingExtraError: If the file is in ONNX, and the `onnx` package is not installed.

    >>> import graywalk as gw
    >>> hat = [([[1], [1]], [0, -1]), ([[1, -2]], [0]), ([[3]], [0])]
    >>> code = linear_regions(hat, gw.box(-1, 3))
    >>> list(code)
    [(1, 1, 1), (1, 1, -1), (1, -1, 1), (-1, -1, -1)]
    >>> code.affine((1, 1, 1)), code.corners((1, 1, 1)).tolist()
    ((array([[-3.]]), array([6.])), [[1.0], [2.0]])
    """
    steps = steps_of(network)
    model = Network(steps.finished(), steps.names)
    polyhedron = None if within is None else _polyhedron(within, model)
    domain = Domain(model, None if polyhedron is None else hyperplanes_of(polyhedron))
    if steps.ranges is not None:
        _warn_of_clipping(domain, *steps.ranges)
    order = LinearRegions(CellsOfNetwork(model, domain))
    summary = str(model) + ", within a polyhedron" * (within is not None)
    arguments, form = (model.plain, polyhedron), _PatternForm(order.width)
    return GrayCode(Family("linear_regions", arguments, summary, order, form, gray=False))


class _PatternForm(SignForm):
    statistics = ()  # units of different layers give no measure of distance


def _polyhedron(within: Any, model: Network) -> Arrangement:
    """In the network's coordinates, which are matched by name if both sides have names."""
    if isinstance(within, str):
        raise InputError("within must be a box() or another polyhedron, and not a name")
    names = hyperplanes_of(within).matrix.names if isinstance(within, Arrangement) else ()
    inputs = (
        Matrix([], [], model.inputs, model.names) if names and model.names else Matrix([], [], 0)
    )
    polyhedron = as_polyhedron(within, MatrixHyperplanes(inputs, None, None, False), "keep")
    own = hyperplanes_of(polyhedron)
    if own.matrix.columns != model.inputs:
        hint = f"; a box needs a bound for each, as in box([0] * {model.inputs}, 1)"
        raise InputError(
            f"{model.steps[0].place} takes {model.inputs} inputs, but the polyhedron (within) has "
            f"{own.matrix.columns} coordinates" + hint * (own.matrix.columns == 1)
        )
    return polyhedron


def _warn_of_clipping(domain: Domain, least: list[float], greatest: list[float]) -> None:
    lower, upper = domain.held | domain.lower, domain.held | domain.upper
    for k, (low, high) in enumerate(zip(least, greatest)):
        if not low <= lower.get(k, -np.inf) or not upper.get(k, np.inf) <= high:
            warn(
                f"the file clips input {k} to the range from {low} to {high}, which the box does "
                "not keep to; the network is taken without that clipping"
            )
            return
