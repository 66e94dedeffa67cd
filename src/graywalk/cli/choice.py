"""What the command line was asked to list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from graywalk.code.gray_code import GrayCode
from graywalk.foreign.file_options import Options

if TYPE_CHECKING:
    from graywalk.arrangements.hyperplanes import Hyperplanes


@dataclass(frozen=True)
class Choice(Options):
    """The options that choose the objects, besides those that settle a file."""

    k: int | None = None
    blocks: int | None = None
    sizes: tuple[int, ...] | None = None
    parts: int | None = None
    largest: int | None = None
    lower: int | tuple[int, ...] | None = None
    upper: int | tuple[int | None, ...] | None = None
    avoid: tuple[str, ...] = ()
    identify: tuple[tuple[str, str], ...] = ()
    congruence: str | None = None
    generic: bool = False
    only: str | None = None
    any_order: bool = False
    near: bool = False
    columns: bool = False
    tolerance: float | None = None
    within: str | None = None
    box: tuple[str, str] | None = None
    closed: bool = False
    bounded: bool = False
    fixed: str | None = None
    where: tuple[str, ...] = ()
    weights: str | None = None


class Input(NamedTuple):
    """One graph, arrangement or n. Making its code may fail without spoiling the next input."""

    code: Callable[[], GrayCode]
    hyperplanes: Callable[[], "Hyperplanes"] | None = None
    account: dict[str, Any] | None = None
    """How its file was read."""
