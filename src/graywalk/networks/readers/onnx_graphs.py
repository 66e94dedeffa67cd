"""An ONNX graph that is one chain of steps. It is followed for a batch of one input."""

import math
import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.errors import GraywalkError, InputError, MissingExtraError, brief_list
from graywalk.foreign.source import Source
from graywalk.networks.readers.steps import Steps, numbers, unsupported

try:
    import onnx
except ImportError:
    raise MissingExtraError(
        "an ONNX file needs the onnx package: install graywalk with its onnx extra, as in "
        "pip install '.[onnx]', or pip install onnx"
    ) from None

_RESHAPING = ("Flatten", "Reshape", "Squeeze", "Unsqueeze")
_LEFT_OFF = ("Sigmoid", "Softmax", "LogSoftmax")
_FOLDED = (
    *_RESHAPING,
    "Cast",
    "Concat",
    "Constant",
    "Gather",
    "Identity",
    "Neg",
    "Slice",
    "Transpose",
)
"""These may act on constants. None of them makes much more than it is given."""
_FLOATS = (onnx.TensorProto.FLOAT, onnx.TensorProto.DOUBLE)
_LEAK = float(np.float32(0.01))  # the default of LeakyRelu


def steps_in(source: Source) -> Steps:
    try:
        model = onnx.load_model_from_string(source.data)
        onnx.load_external_data_for_model(model, os.path.dirname(source.name))
    except Exception as error:  # of several libraries
        raise InputError(f"{source.name} is no whole ONNX model: {_one_line(error)}") from None
    return steps_of_model(model, source.name)


def steps_of_model(model: Any, name: str) -> Steps:
    try:
        chain = _Chain(model, name)
    except GraywalkError:
        raise
    except Exception as error:
        raise InputError(f"{name} is no whole ONNX model: {_one_line(error)}") from None
    for number, node in enumerate(model.graph.node):
        label = f" {node.name!r}" if node.name else ""
        place = f"node {number}{label} ({node.op_type!s:.60}) of {name}"
        try:
            chain.follow(node, place)
        except GraywalkError:
            raise
        except Exception as error:  # such as shapes that do not fit
            raise InputError(f"{place} is malformed: {_one_line(error)}") from None
    outputs = [output.name for output in model.graph.output]
    if outputs != [chain.tensor]:
        raise InputError(
            f"{name} has the outputs {brief_list(outputs, 8)}, but must have just its last result"
        )
    return chain.steps


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:200] or type(error).__name__


class _Chain:
    """`tensor` names the latest result that depends on the input. `_shapes` has those of all such.

    The steps see a tensor as the list of its entries, row by row.
    """

    def __init__(self, model: Any, name: str) -> None:
        self._versions = {own.domain: own.version for own in model.opset_import}
        self._constants = {t.name: onnx.numpy_helper.to_array(t) for t in model.graph.initializer}
        inputs = [own for own in model.graph.input if own.name not in self._constants]
        if len(inputs) != 1:
            raise InputError(f"{name} has {len(inputs)} inputs, but must have one")
        sizes = [own.dim_value for own in inputs[0].type.tensor_type.shape.dim]
        if not sizes or min(sizes[1:] or sizes) <= 0:
            raise InputError(f"{name} does not say the size of its input, apart from the batch")
        if len(sizes) > 1 and (sizes[0] <= 0 or self._has_a_batch(model, inputs[0].name, sizes)):
            sizes[0] = 1
        limits.COLUMNS.check(math.prod(sizes), f"the input of {name}")
        self.steps, self.tensor = Steps(), inputs[0].name
        self._shapes = {self.tensor: tuple(sizes)}
        self.steps.entrywise(np.ones(math.prod(sizes)), 0, f"the input of {name}")

    @staticmethod
    def _has_a_batch(model: Any, name: str, sizes: list[int]) -> bool:
        """Whether a first axis of fixed length counts examples: the output has it, and is no
        column.
        """
        shapes = [own.type.tensor_type.shape.dim for own in model.graph.output]
        is_column = len(sizes) == 2 and sizes[1] == 1
        return not is_column and any(
            len(own) > 1 and own[0].dim_value == sizes[0] for own in shapes
        )

    @property
    def _shape(self) -> tuple[int, ...]:
        return self._shapes[self.tensor]

    def follow(self, node: Any, place: str) -> None:
        kind, varying = node.op_type, [name for name in node.input if name in self._shapes]
        if node.domain not in ("", "ai.onnx"):
            raise unsupported(place)
        if kind == "Shape" or (kind in _FOLDED and not varying):
            self._constants[node.output[0]] = self._evaluated(node)
            return
        if not varying:
            raise unsupported(place, ", since it computes a constant")
        if varying != [self.tensor]:
            raise unsupported(place, ", since the network branches there")
        given = [
            None if name in ("", self.tensor) else self._constant(name, place)
            for name in node.input
        ]
        attributes = {own.name: onnx.helper.get_attribute_value(own) for own in node.attribute}
        is_first = node.input[0] == self.tensor
        if kind in ("Gemm", "MatMul"):
            shape = self._multiply(node, given, attributes, place)
        elif kind in ("Add", "Sub", "Mul") or (kind == "Div" and is_first):
            shape = self._entrywise(kind, given[is_first], is_first, attributes, place)
        elif not is_first:
            raise unsupported(place)
        elif kind in _RESHAPING:
            shape = self._evaluated(node).shape
        else:
            self._keep_the_shape(kind, given[1:], attributes, place)
            shape = self._shape
        self.tensor = node.output[0]
        self._shapes[self.tensor] = shape

    def _constant(self, name: str, place: str) -> NDArray[Any]:
        if name not in self._constants:
            raise InputError(f"{place} uses {name!r}, which nothing before it defines")
        constant: NDArray[Any] = self._constants[name]
        return constant if constant.dtype.kind in "biuf" else constant.astype(float)

    def _evaluated(self, node: Any) -> NDArray[Any]:
        """By ONNX's own evaluator, with zeros for the input."""
        from onnx.reference import ReferenceEvaluator

        values = {
            name: np.zeros(self._shapes[name], np.float32)
            if name in self._shapes
            else self._constants[name]
            for name in filter(None, node.input)
        }
        return np.asarray(ReferenceEvaluator(node, opsets=self._versions).run(None, values)[0])

    def _multiply(self, node: Any, given: list[Any], attributes: dict[str, Any], place: str) -> Any:
        """The input is one row on the left of the matrix, or one column on its right."""
        if self.tensor not in node.input[:2]:
            raise unsupported(place, ", since the input is its addend")
        is_left = node.input[0] == self.tensor
        own, other = ("transA", "transB") if is_left else ("transB", "transA")
        matrix = given[is_left].T if attributes.get(other) else given[is_left]
        shape = self._shape[::-1] if attributes.get(own) else self._shape
        if node.op_type == "Gemm" and len(shape) > 2:  # as old exporters left it
            shape = (shape[0], math.prod(shape[1:]))
        inner = shape[-1] if is_left or len(shape) == 1 else shape[-2]
        if inner != math.prod(shape) or matrix.ndim not in (1, 2):
            raise unsupported(place, f", since it multiplies the shapes {shape} and {matrix.shape}")
        weights = np.atleast_2d(matrix.T if is_left else matrix)
        if weights.shape[1] != inner:
            raise InputError(f"{place} takes {weights.shape[1]} inputs, but is given {inner}")
        zeros = np.zeros(shape)
        result = (
            zeros @ np.zeros(matrix.shape) if is_left else np.zeros(matrix.shape) @ zeros
        ).shape
        addend = given[2] if len(given) > 2 and given[2] is not None else 0
        biases = np.broadcast_to(numbers(addend, place), result).ravel()
        alpha, beta = attributes.get("alpha", 1), attributes.get("beta", 1)
        if alpha == beta == 1:
            self.steps.dense(weights, biases, place)
        else:
            self.steps.dense(weights, None, place)
            self.steps.entrywise(alpha, biases * beta, place)
        return result

    def _spread(self, constant: Any, place: str) -> tuple[NDArray[Any], tuple[int, ...]]:
        """An entry for each of the tensor's, and the shape of the result."""
        shape = np.broadcast_shapes(constant.shape, self._shape)
        if math.prod(shape) != math.prod(self._shape):
            raise unsupported(place, f", since it spreads the shape {self._shape} to {shape}")
        return np.broadcast_to(numbers(constant, place), shape).ravel(), shape

    def _entrywise(
        self, kind: str, constant: Any, is_first: bool, attributes: dict[str, Any], place: str
    ) -> tuple[int, ...]:
        if "axis" in attributes:  # before version 7, that is where the constant's axes begin
            later = len(self._shape) - attributes["axis"] % len(self._shape) - constant.ndim
            constant = constant.reshape(constant.shape + (1,) * later)
        values, shape = self._spread(constant, place)
        if kind == "Div":
            if constant.dtype.kind != "f":
                raise unsupported(place, ", since it divides integers")
            self.steps.divide(values, place)
        elif kind == "Mul":
            self.steps.entrywise(values, 0, place)
        elif kind == "Sub" and not is_first:
            self.steps.entrywise(-1, values, place)
        else:
            self.steps.entrywise(1, values if kind == "Add" else -values, place)
        return shape

    def _keep_the_shape(
        self, kind: str, given: list[Any], attributes: dict[str, Any], place: str
    ) -> None:
        is_training = attributes.get("training_mode") or (kind == "Dropout" and any(given[1:]))
        if is_training:
            raise unsupported(place, ", since it is in training mode")
        if kind in ("Relu", "LeakyRelu"):
            self.steps.rectify(0 if kind == "Relu" else attributes.get("alpha", _LEAK), place)
        elif kind == "PRelu":
            self.steps.rectify(self._spread(given[0], place)[0], place)
        elif kind == "Neg":
            self.steps.entrywise(-1, 0, place)
        elif kind == "BatchNormalization":
            by_channel = (-1, *[1] * (len(self._shape) - 2))
            scale, shift, mean, variance = (
                self._spread(x.reshape(by_channel), place)[0] for x in given
            )
            epsilon = attributes.get("epsilon", float(np.float32(1e-5)))
            self.steps.normalise([mean, variance, scale, shift], epsilon, place)
        elif kind in _LEFT_OFF:
            self.steps.leave_off(place)
        elif kind not in ("Identity", "Dropout") and not (
            kind == "Cast" and attributes["to"] in _FLOATS
        ):
            raise unsupported(place)
