"""Networks as people hold them. No library is imported for an object, and no file is unpickled."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from graywalk.errors import InputError, brief
from graywalk.foreign.file_options import Options
from graywalk.foreign.source import Source
from graywalk.networks.readers import arrays, nnet_files, pytorch, scikit_learn
from graywalk.networks.readers.steps import Steps

FORMATS = ("onnx", "nnet")
_PICKLE, _ZIP, _HDF5 = b"\x80", b"PK", b"\x89HDF"


def steps_of(given: Any) -> Steps:
    if isinstance(given, Steps):
        return given
    if isinstance(given, str | os.PathLike):
        return steps_in(Source(given, Options()))
    if hasattr(given, "graph") and hasattr(given, "opset_import"):
        from graywalk.networks.readers.onnx_graphs import steps_of_model

        return steps_of_model(given, "the model")
    if hasattr(given, "get_params"):
        return scikit_learn.steps_of(given)
    if hasattr(given, "named_children") or type(given).__name__ == "Sequential":
        return pytorch.steps_of(given)
    if isinstance(given, Iterable) and not isinstance(given, Mapping | bytes):
        return arrays.steps_of(given)
    raise TypeError(
        "a network is a list of pairs (W, b), an MLP of scikit-learn, a Sequential of PyTorch, or "
        f"the path of an ONNX or .nnet file, not {brief(given)}"
    )


def steps_in(source: Source) -> Steps:
    """An ONNX file starts with the byte 8, for the field of its version."""
    name = source.options.input_format
    if name is None and source.data.startswith((_PICKLE, _ZIP, _HDF5)):
        raise InputError(
            f"{source.name} is a pickle or an archive, which is not opened, since it may run code; "
            "export the network to ONNX, or load it yourself and give the model"
        )
    if name is None:
        name = "onnx" if source.suffix == ".onnx" or source.data.startswith(b"\x08") else "nnet"
    if name not in FORMATS:
        raise InputError(f"a network's format is onnx or nnet, not {brief(name)}")
    source.account["format"] = name
    if name == "nnet":
        return nnet_files.steps_in(source)
    from graywalk.networks.readers import onnx_graphs

    return onnx_graphs.steps_in(source)
