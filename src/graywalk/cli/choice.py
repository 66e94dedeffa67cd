"""What the command line was asked to list."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from graywalk.gray_code import GrayCode

if TYPE_CHECKING:
    from graywalk.arrangements.hyperplanes import Hyperplanes


class Choice(NamedTuple):
    """The options that choose the objects."""

    avoid: tuple[str, ...] = ()
    identify: tuple[tuple[str, str], ...] = ()
    congruence: str | None = None
    generic: bool = False
    any_order: bool = False
    columns: bool = False
    affine: bool = False
    tolerance: float | None = None
    input_format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


class Input(NamedTuple):
    """One graph, arrangement or n. Making its code may fail without spoiling the next input."""

    code: Callable[[], GrayCode]
    hyperplanes: Callable[[], "Hyperplanes"] | None = None
