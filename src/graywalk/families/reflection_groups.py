"""After "Gray codes for reflection groups" by Conway, Sloane and Wilks."""

from graywalk.arrangements.coxeter.root_systems import RootSystem
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode
from graywalk.code.sign_forms import SignForm
from graywalk.errors import brief
from graywalk.orders.coset_tours import CosetTour
from graywalk.public import public


@public
def reflection_group(type: str) -> GrayCode:
    """The elements of a finite reflection group, with one simple reflection a step.

    Args:
        type: "A3", "B4", "D5", "E8", "F4", "G2", "H4", "I2(7)" or the like, or a product such as
            "A2xH3".

    Returns:
        A cyclic `GrayCode` from the identity. An object has a sign for each of `code.roots`, and -1
        is an inversion. A flip is the simple reflection that is applied on the right, from 0 in
        Bourbaki's order.

    Raises:
        InputError: If there is no such type.

    >>> code = reflection_group("A2")
    >>> list(code.flips()), code[2], code.word(code[2])
    ([0, 1, 0, 1, 0], (-1, 1, -1), (0, 1))
    >>> reflection_group("E8").size
    696729600
    """
    if not isinstance(type, str):
        raise TypeError(f'a type is text, such as "D5", not {brief(type)}')
    order = CosetTour(system := RootSystem(type))
    name, form = system.name, SignForm(order.width)
    form.statistics = ("inversions", "descents", "distance")
    return GrayCode(Family("reflection_group", (name,), repr(name), order, form))
