"""A `Sequential` of PyTorch, as it acts in evaluation mode."""

from typing import Any

from graywalk.errors import warn
from graywalk.networks.readers.steps import Steps, unsupported

_WITHOUT_EFFECT = ("Identity", "Flatten")
_DROPOUTS = ("Dropout", "Dropout1d", "Dropout2d", "Dropout3d", "AlphaDropout")
_LEFT_OFF = ("Sigmoid", "Softmax", "LogSoftmax")
_DEPEND_ON_THE_MODE = (*_DROPOUTS, "BatchNorm1d")


def steps_of(model: Any) -> Steps:
    steps, modules = Steps(), _modules(model, "")
    for name, module in modules:
        _add(steps, module, _place(name, module))
    if any(_kind(m) in _DEPEND_ON_THE_MODE and getattr(m, "training", False) for _, m in modules):
        warn("the model is in training mode, but is read as it acts after eval()")
    return steps


def _place(name: str, module: Any) -> str:
    return f"layer {name} ({type(module).__name__})" if name else f"the {type(module).__name__}"


def _kind(module: Any) -> str:
    """The name of the class whose `forward` it uses, since a subclass may have its own."""
    classes = type(module).__mro__
    owner = next((own for own in classes if "forward" in vars(own)), classes[0])
    is_real = any(own.__module__.startswith("torch.") for own in classes)
    is_changed = "forward" in vars(module) or (
        is_real and not owner.__module__.startswith("torch.")
    )
    if is_changed:
        return ""
    if owner.__name__ == "_BatchNorm":  # which serves all dimensions
        return "BatchNorm1d" if any(own.__name__ == "BatchNorm1d" for own in classes) else ""
    return owner.__name__


def _modules(module: Any, name: str) -> list[tuple[str, Any]]:
    """In the order of their calls, each with its path. One that is used twice comes twice."""
    if getattr(module, "_forward_hooks", None) or getattr(module, "_forward_pre_hooks", None):
        raise unsupported(_place(name, module), ", since a hook may change what it does")
    if _kind(module) != "Sequential":
        return [(name, module)]
    children = module._modules.items() if hasattr(module, "_modules") else enumerate(module)
    return [
        pair for key, child in children for pair in _modules(child, f"{name}.{key}".lstrip("."))
    ]


def _add(steps: Steps, module: Any, place: str) -> None:
    kind = _kind(module)
    if kind == "Linear":
        steps.dense(module.weight, module.bias, place)
    elif kind == "ReLU":
        steps.rectify(0, place)
    elif kind in ("LeakyReLU", "PReLU"):
        steps.rectify(module.weight if kind == "PReLU" else module.negative_slope, place)
    elif kind == "BatchNorm1d":
        if module.running_mean is None:
            raise unsupported(place, ", since it keeps no running statistics")
        scale = 1 if module.weight is None else module.weight
        shift = 0 if module.bias is None else module.bias
        steps.normalise([module.running_mean, module.running_var, scale, shift], module.eps, place)
    elif kind in _LEFT_OFF:
        steps.leave_off(place)
    elif not kind and hasattr(module, "forward"):
        raise unsupported(place, ", since only a Sequential of PyTorch's own layers is known")
    elif kind not in (*_WITHOUT_EFFECT, *_DROPOUTS):
        raise unsupported(place)
