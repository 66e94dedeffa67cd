"""Top-level names. Pickles hold only these, so that modules are free to move."""

import pkgutil
from typing import Any, TypeVar

Thing = TypeVar("Thing")


def public(thing: Thing) -> Thing:
    """Make a function or class pickle, and show, under its top-level name."""
    thing.__module__ = "graywalk"
    return thing


class Public:
    """A top-level name, which is not imported until it is called."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Public) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return pkgutil.resolve_name(f"graywalk:{self.name}")(*arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, (f"graywalk:{self.name}",)
