"""The characteristic polynomial of any arrangement, by formulas where they apply."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from graywalk.arrangements.counting import by_symmetry
from graywalk.arrangements.counting.by_restrictions import by_restrictions
from graywalk.arrangements.counting.long_count import LongCount, Whitney
from graywalk.arrangements.linear_algebra.choice import exact_algebra, exact_echelon
from graywalk.arrangements.linear_algebra.echelon import Echelon, ExactEchelon
from graywalk.arrangements.linear_algebra.interface import Vector
from graywalk.arrangements.recognition.chain import Chain
from graywalk.arrangements.recognition.coatoms import recognise
from graywalk.arrangements.symmetry.position import factors
from graywalk.jobs.workers import Workers


def multiply(one: Sequence[int], other: Sequence[int]) -> Whitney:
    return list(np.convolve(np.array(one, object), np.array(other, object)))


def of_exponents(exponents: Sequence[int]) -> Whitney:
    numbers = np.array([1] + [0] * len(exponents), object)
    for exponent in exponents:
        numbers[1:] += exponent * numbers[:-1]
    return list(numbers)


def whitney_numbers(echelon: Echelon, most: float, count: LongCount | None) -> Whitney | None:
    """Of distinct central planes. None once they are known to have `most` regions."""
    if count is None:
        with Workers() as workers:
            return whitney_numbers(echelon, most, LongCount(workers))
    if not isinstance(echelon, ExactEchelon) or len(parts := list(factors(echelon.unit))) == 1:
        return count.factor(0, partial(_counted, echelon, most, count))
    numbers = [1]
    for number, planes in enumerate(parts):
        own = [echelon.normals[plane] for plane in planes]
        if (factor := count.factor(number, partial(_of_factor, own, most, count))) is None:
            return None
        numbers = multiply(numbers, factor)
    return numbers


def _of_factor(normals: Sequence[Vector], most: float, count: LongCount) -> Whitney | None:
    chain = recognise(exact_algebra(normals), range(len(normals)), None)
    if isinstance(chain, Chain):
        return of_exponents(list(map(len, chain.blocks)))
    return _counted(exact_echelon(normals), most, count)


def _counted(echelon: Echelon, most: float, count: LongCount) -> Whitney | None:
    planes, rank = echelon.unit.shape
    if rank < 3:
        return of_exponents([1, planes - 1][:rank])
    may_flow = most == math.inf and count.saved_method in (None, by_symmetry.METHOD)
    if isinstance(echelon, ExactEchelon) and may_flow:
        return by_symmetry.by_symmetry(echelon, count) or by_restrictions(echelon, most, count)
    return by_restrictions(echelon, most, count)
