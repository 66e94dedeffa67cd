"""Single numbers."""

import operator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from graywalk.errors import InputError, brief

_OWN = (int, float, Fraction, Decimal, str)


def masked_error(place: str) -> InputError:
    return InputError(f"{place} is masked; fill it in, or leave it out")


def scalar(value: Any, place: str) -> Any:
    """What an array with no axes holds, also in PyTorch or Arrow. Anything else stays as it is."""
    if type(value) in _OWN or isinstance(value, np.generic):
        return value
    if hasattr(value, "as_py"):
        return value.as_py()
    if getattr(value, "ndim", None) != 0:
        return value
    if np.ma.is_masked(value):
        raise masked_error(place)
    return as_array(value)[()]


def as_array(tensor: Any) -> Any:
    """Of anything that NumPy can convert, or of a tensor on any device."""
    if hasattr(tensor, "detach"):
        tensor = tensor.detach().cpu()
        tensor = tensor if str(tensor.layout) == "torch.strided" else tensor.to_dense()
        tensor = tensor.float() if "bfloat" in str(tensor.dtype) else tensor
        return tensor.numpy()
    return np.asarray(tensor)


def exact(value: Any, place: str) -> int | Fraction | None:
    """The value of an integer or a fraction of any library. None for a float, or anything else."""
    if isinstance(value, int | np.integer | np.bool_):
        return int(value)
    if type(value) is Fraction:
        return value
    if callable(getattr(value, "parent", None)):  # SageMath's
        ring = value.parent()
        if hasattr(ring, "characteristic") and ring.characteristic() != 0:
            raise InputError(f"{place}: {brief(value)} lies in {ring}; give real numbers")
        # Fraction(value) would silently take its numerator method for the numerator.
        is_exact = hasattr(value, "as_integer_ratio") and ring.is_exact()
        return Fraction(*map(int, value.as_integer_ratio())) if is_exact else None
    if callable(getattr(value, "modulus", None)):
        raise InputError(f"{place}: {brief(value)} is a residue; give real numbers")
    if isinstance(value, Rational) or type(value).__name__ == "fmpq":
        return Fraction(int(value.numerator), int(value.denominator))
    return operator.index(value) if type(value).__name__ == "fmpz" else None
