"""An affine arrangement as a network of one layer, for the kernel that finds volumes."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.arrangements.matrices import Matrix
from graywalk.arrangements.matrix_hyperplanes import MatrixHyperplanes
from graywalk.arrangements.numbers import exactly, is_algebraic
from graywalk.errors import GraywalkError
from graywalk.networks.affine import Floats
from graywalk.networks.cells import CellsOfNetwork, Signs
from graywalk.networks.domain import Domain
from graywalk.networks.network import Network, Step

_HIGHEST_DIMENSION = 7  # as in the kernel's faces.py


def volume_finder(hyperplanes: Hyperplanes) -> Callable[[Signs], Floats] | None:
    """It gives NaN where floats cannot tell. There is none for irrational or huge numbers."""
    dimension, width = hyperplanes.columns - 1, hyperplanes.width
    units = [row for row in reversed(hyperplanes.planes) if row < width]  # in the order of masks
    walls = [row for row in hyperplanes.planes if row >= width]
    entries = [x for normal in hyperplanes.normals for x in normal.values()]
    if not (
        hyperplanes.affine and units and dimension - len(hyperplanes.held) <= _HIGHEST_DIMENSION
    ):
        return None
    if any(map(is_algebraic, [*entries, *hyperplanes.held.values()])):
        return None
    forms = np.array(
        [[own.get(k, 0) for k in range(dimension + 1)] for own in hyperplanes.normals], object
    )
    sides = Matrix(forms[walls, :-1].tolist(), [""] * len(walls), dimension)
    polyhedron = MatrixHyperplanes(sides, (-forms[walls, -1]).tolist(), 0, True)
    polyhedron.held = {k: Fraction(exactly(x)) for k, x in hyperplanes.held.items()}
    try:
        hidden = Step(forms[units, :-1], forms[units, -1], np.zeros(len(units)), "")
        network = Network([hidden, Step(np.ones((1, len(units))), np.zeros(1), np.ones(1), "")])
        cells = CellsOfNetwork(network, Domain(network, polyhedron))
    except GraywalkError:
        return None
    return lambda signs: cells.volumes(signs[:, units])
