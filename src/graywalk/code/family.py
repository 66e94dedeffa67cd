"""A whole listing: the call that made it, an order and a form."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from graywalk.arguments import Gray
from graywalk.code.extras import Bijection, Cells, Classes, Reflections, Regions, Steps
from graywalk.code.flip_type import FlipType, SeveralAStep
from graywalk.code.form import Form, Object
from graywalk.code.order import Order, Row
from graywalk.errors import InputError
from graywalk.public import Public

if TYPE_CHECKING:
    from graywalk.diagrams.automaton import Automaton

Maker = Callable[..., Sequence[Object]]


class Family:
    """`maker(*arguments)` makes it again, as a pickle does. `summary` has the arguments in short.

    A family of this package gives the `name` of its public function, which is loaded only when it
    is needed. Any other gives the function itself.
    """

    fingerprint = 0
    """Tells apart the hashes of codes that share a name and a width."""

    automaton: "Callable[[], Automaton] | None" = None
    """For a *sequential* family, what makes the automaton of its rows."""

    automaton_lists_all = False
    """Whether to use that is to go through the whole listing, so that it is no shortcut."""

    is_reordered = False
    """Whether it is a walk that was found through the objects of `unfiltered`."""

    def __init__(
        self,
        maker: str | Maker,
        arguments: Object,
        summary: str,
        order: Order,
        form: Form,
        gray: Gray = True,
    ) -> None:
        self.maker = Public(maker) if isinstance(maker, str) else maker
        self.name = maker if isinstance(maker, str) else maker.__name__
        self.arguments, self.order, self.form = arguments, order, form
        self.gray, self.summary = gray, summary + ("" if gray is True else f", {gray=}")

    def sequential(self, automaton: "Callable[..., Automaton]", *arguments: Any) -> "Family":
        """Itself, with an automaton that is made when it is needed."""
        self.automaton = partial(automaton, *arguments)
        return self

    def __str__(self) -> str:
        return f"{self.name}({self.summary})"

    @property
    def base(self) -> "Family":
        """For a result of `quotient`, the whole lattice. Any other family is its own."""
        return self

    @property
    def unfiltered(self) -> "Family":
        """For a result of `where`, the family that it chooses from."""
        return self

    @property
    def regions(self) -> Regions | None:
        return self.base.order.as_regions

    @property
    def cells(self) -> Cells | None:
        return self.unfiltered.base.order.as_cells

    @property
    def steps(self) -> Steps | None:
        return self.base.order.as_steps

    @property
    def bijection(self) -> Bijection | None:
        return self.order.as_bijection

    @property
    def group(self) -> Reflections | None:
        return self.order.as_group

    @property
    def flip_type(self) -> FlipType[Any]:
        return SeveralAStep(self.order.flip_type) if self.gray == "near" else self.order.flip_type

    @property
    def is_lattice(self) -> bool:
        classes = self.order.as_classes
        return (classes is not None and classes.is_lattice) or self.order.as_listed is not None

    @property
    def lattice(self) -> Classes:
        if (classes := self.order.as_classes) is not None and classes.is_lattice:
            return classes
        if self.regions is not None:
            raise self.regions.why_no_lattice()
        raise InputError(
            f"{self} is no lattice of regions, nor a quotient of one; "
            "see docs/quotients.md for the families that are"
        )

    def find(self, x: Object) -> Row | None:
        """The row of `x`, if it is listed."""
        row = self.form.read(x)
        return row if row is not None and self.order.holds(row) else None

    def places(self, x: Object) -> Sequence[int] | None:
        row = self.form.read(x)
        return None if row is None else self.lattice.places(row)

    def object_at(self, places: Sequence[int]) -> Object:
        return self.form.decode(self.lattice.row_at(places))
