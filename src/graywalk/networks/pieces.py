"""The affine maps that a network's output, or its units, have on given regions, in floats."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.networks.affine import Floats
from graywalk.networks.network import Network

_ENTRIES_AT_ONCE = 1 << 16  # of a product, which then stays in the cache


def affine_maps(network: Network, rows: NDArray[Any]) -> tuple[Floats, Floats]:
    """The matrix and the constant on each region.

    As in automatic differentiation, the chain rule is applied from the narrower end. From the
    input, regions that agree on the earlier layers share that work.
    """
    outputs, columns = network.output.outputs, network.inputs + 1
    maps = np.empty((len(rows), outputs, columns))
    if network.is_linear:
        maps[:] = network.output.floats
    else:
        by_chain = _forwards if columns < outputs else _backwards
        widest = max(columns, *(layer.width for layer in network.layers))
        step = 1 + _ENTRIES_AT_ONCE // (min(columns, outputs) * widest)
        for first in range(0, len(rows), step):
            maps[first : first + step] = by_chain(network, rows[first : first + step])
    return maps[:, :, :-1].copy(), maps[:, :, -1].copy()


def _backwards(network: Network, rows: NDArray[Any]) -> Floats:
    output = network.output.floats
    gradients, constants = output[None, :, :-1], output[None, :, -1]
    for number, layer in reversed(list(enumerate(network.layers))):
        gradients = gradients * layer.factors(network.of_layer(rows, number))[:, None]
        product = gradients.reshape(-1, layer.width) @ layer.affine.floats
        product = product.reshape(len(rows), len(output), -1)
        gradients, constants = product[:, :, :-1], constants + product[:, :, -1]
    return np.concatenate([gradients, constants[:, :, None]], axis=2)


def _forwards(network: Network, rows: NDArray[Any]) -> Floats:
    first = network.layers[0].affine.floats.T
    *_, (forms, cells) = forms_by_layer(network, rows, first)
    return forms[cells].transpose(0, 2, 1)


def forms_by_layer(
    network: Network, rows: NDArray[Any], first: Floats
) -> Iterator[tuple[Floats, NDArray[np.intp]]]:
    """For each layer and then the output: its forms on some cells, and the cell of each row.

    On a cell they have a row for each coordinate and then the constants, as the `first` layer's do.
    """
    forms, cells = first[None], np.zeros(len(rows), np.intp)
    is_new = np.arange(len(rows)) == 0
    later = [*(layer.affine for layer in network.layers[1:]), network.output]
    for number, (layer, affine) in enumerate(zip(network.layers, later)):
        yield forms, cells
        signs = network.of_layer(rows, number)
        is_new[1:] |= (signs[1:] != signs[:-1]).any(axis=1)
        passed = forms[cells[is_new]] * layer.factors(signs[is_new])[:, None]
        forms = passed.reshape(-1, layer.width) @ affine.floats[:, :-1].T
        forms, cells = forms.reshape(len(passed), len(first), -1), is_new.cumsum() - 1
        forms[:, -1] += affine.floats[:, -1]
    yield forms, cells
