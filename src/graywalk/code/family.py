"""A whole listing: the call that made it, an order and a form."""

from collections.abc import Sequence
from typing import Any

from graywalk.code.extras import Bijection, Classes, Regions, Steps
from graywalk.code.flip_type import FlipType, SeveralAStep
from graywalk.code.form import Form, Object
from graywalk.code.order import Order, Row
from graywalk.errors import InputError


class Family:
    """The public function `name` makes it from `arguments`, which `summary` gives in short."""

    fingerprint = 0
    """Tells apart the hashes of codes that share a name and a width."""

    def __init__(
        self, name: str, arguments: Object, summary: str, order: Order, form: Form, gray: Any = True
    ) -> None:
        self.name, self.arguments, self.order, self.form = name, arguments, order, form
        self.gray, self.summary = gray, summary + ("" if gray is True else f", {gray=}")

    def __str__(self) -> str:
        return f"{self.name}({self.summary})"

    @property
    def base(self) -> "Family":
        """For a result of `quotient`, the whole lattice. Any other family is its own."""
        return self

    @property
    def regions(self) -> Regions | None:
        return self.base.order if isinstance(self.base.order, Regions) else None

    @property
    def steps(self) -> Steps | None:
        return self.base.order if isinstance(self.base.order, Steps) else None

    @property
    def bijection(self) -> Bijection | None:
        return self.order if isinstance(self.order, Bijection) else None

    @property
    def flip_type(self) -> FlipType:
        return SeveralAStep(self.order.flip_type) if self.gray == "near" else self.order.flip_type

    @property
    def is_lattice(self) -> bool:
        return isinstance(self.order, Classes) and self.order.is_lattice

    @property
    def lattice(self) -> Classes:
        if isinstance(self.order, Classes) and self.is_lattice:
            return self.order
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
