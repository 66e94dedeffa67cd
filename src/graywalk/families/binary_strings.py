"""Binary strings: the regions of the coordinate arrangement."""

from graywalk.arguments import length
from graywalk.arrangements.graphs.graph import Graph
from graywalk.arrangements.graphs.graphic import GraphicArrangement
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.sign_forms import BitForm
from graywalk.diagrams.rules import Words
from graywalk.orders.regions.crossings import Crossings
from graywalk.orders.regions.sign_vectors import Encoding
from graywalk.public import public


@public
def binary_strings(n: int) -> GrayCode:
    """All strings of n bits, with one bit changed a step: the binary reflected Gray code.

    Args:
        n: The number of bits.

    Returns:
        A `GrayCode` of tuples of 0 and 1. A flip is the index of the bit that changes.

    Raises:
        InputError: If n is negative.
        LimitError: If n is past its limit.

    >>> list(binary_strings(2))
    [(0, 0), (0, 1), (1, 1), (1, 0)]
    """
    n = length(n)
    loops = Graph((), tuple((i, i, -1) for i in range(n)))  # x_i = 0 is a negative loop at i
    order = Crossings(GraphicArrangement(loops, signed=True), Encoding.BITS)
    family = Family("binary_strings", (n,), str(n), order, BitForm(n))
    return GrayCode(family.sequential(Words, [2] * n))
