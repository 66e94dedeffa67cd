"""Choices inside the engine that change no result. Tests use them to reach every variant."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

from graywalk.engine import instructions

_CAN_BE_WIDE = instructions.are_wide() and bool(find_spec("graywalk.engine.cones.rules.rays_wide"))


@dataclass(frozen=True)
class Options:
    rule: Literal["rays", "tableau"] | None = None
    """For arrangements that are no graph's. By default, whichever seems quicker."""
    wide: bool = True
    """Whether to use AVX2, if the processor can."""
    checked: bool = False
    """Whether to confirm each sign that floats gave in exact arithmetic. That is very slow."""
    by_symmetry: bool = False
    """Whether to count by orbits of flats wherever that can be done, however small the group."""

    method: Literal["walk", "diagram", "depth first"] | None = None
    """For a search, whether to take a shortcut. For `where`, "depth first" makes no diagram."""

    @property
    def is_wide(self) -> bool:
        """The one choice of instructions, for a build of a kernel and for a form in `vectors.h`."""
        return self.wide and _CAN_BE_WIDE

    def kernel(self, module: str, name: str) -> Any:
        """A class or function from a module that is built twice, such as "rules.rays" or
        "flats.covers".
        """
        return getattr(_build(module, self.is_wide), name)


@cache
def _build(module: str, is_wide: bool) -> Any:
    package = "" if module.startswith(("flats.", "fusion.", "output.", "sums.")) else "cones."
    return import_module(f"graywalk.engine.{package}{module}{'_wide' * is_wide}")


_current = ContextVar("options", default=Options())  # noqa: B039 (it is frozen)
current = _current.get


@contextmanager
def using(**changes: Any) -> Iterator[None]:
    """For the codes that this thread makes and first uses inside the block."""
    token = _current.set(replace(current(), **changes))
    try:
        yield
    finally:
        _current.reset(token)
