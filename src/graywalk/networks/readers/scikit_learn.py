"""A multi-layer perceptron of scikit-learn, alone or after scalers in a pipeline."""

from typing import Any

from graywalk.errors import InputError
from graywalk.networks.readers.steps import Steps, unsupported

_LEFT_OFF = {"logistic": "sigmoid", "softmax": "softmax"}


def steps_of(model: Any) -> Steps:
    steps = Steps()
    steps.names = tuple(map(str, getattr(model, "feature_names_in_", ())))
    _add(steps, model, f"the {type(model).__name__}")
    return steps


def _add(steps: Steps, model: Any, place: str) -> None:
    kind = type(model).__name__
    if kind == "Pipeline":
        for name, part in model.steps:
            if part not in (None, "passthrough"):
                _add(steps, part, f"step {name!r} ({type(part).__name__})")
        return
    is_perceptron = hasattr(model, "hidden_layer_sizes")
    if not (
        is_perceptron or kind in ("StandardScaler", "MinMaxScaler", "MaxAbsScaler", "RobustScaler")
    ):
        raise unsupported(place)
    if not hasattr(model, "coefs_" if is_perceptron else "scale_"):
        raise InputError(f"{place} is not fitted yet")
    if is_perceptron:
        _add_perceptron(steps, model, place)
    elif getattr(model, "clip", False):
        raise unsupported(place, ", since it clips")
    elif kind == "MinMaxScaler":
        steps.entrywise(model.scale_, model.min_, place)
    else:
        centre = (
            model.mean_ if getattr(model, "with_mean", False) else getattr(model, "center_", None)
        )
        if centre is not None:
            steps.entrywise(1, -centre, place)
        if model.scale_ is not None:
            steps.divide(model.scale_, place)


def _add_perceptron(steps: Steps, model: Any, place: str) -> None:
    last = len(model.coefs_) - 1
    for number, (weights, biases) in enumerate(zip(model.coefs_, model.intercepts_)):
        own = f"layer {number} of {place}"
        steps.dense(weights.T, biases, own)
        activation = model.out_activation_ if number == last else model.activation
        if activation == "relu":
            steps.rectify(0, own)
        elif activation in _LEFT_OFF and number == last:
            steps.leave_off(f"the last {_LEFT_OFF[activation]} of {place}")
        elif activation != "identity":
            raise unsupported(f"the activation {activation!r} of {own}")
