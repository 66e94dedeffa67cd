"""A list of layers: pairs (W, b), or triples (W, b, slope)."""

from collections.abc import Iterable
from typing import Any

from graywalk import limits
from graywalk.arguments import as_list
from graywalk.errors import InputError, brief
from graywalk.networks.readers.steps import Steps, numbers


def steps_of(given: Iterable[Any]) -> Steps:
    steps, layers = Steps(), as_list(given, "the network", "a list of pairs (W, b)", limits.UNITS)
    for number, layer in enumerate(layers):
        place, is_last = f"layer {number}", number == len(layers) - 1
        if not isinstance(layer, tuple | list) or len(layer) not in (2, 3):
            raise InputError(f"{place} must be a pair (W, b), not {brief(layer)}")
        weights, biases = numbers(layer[0], f"{place}: W"), layer[1]
        if weights.ndim == 1 and len(layer) == 3:
            steps.entrywise(weights, 0 if biases is None else biases, place)
        else:
            steps.dense(weights[None] if weights.ndim == 1 and is_last else weights, biases, place)
        if len(layer) == 3 or not is_last:
            steps.rectify(layer[2] if len(layer) == 3 else 0, place)
    return steps
