"""Refer to a top-level name without importing it."""

import pkgutil
from typing import Any


class Public:
    """A top-level name. Pickles hold only these, so that modules are free to move."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return pkgutil.resolve_name(f"graywalk:{self.name}")(*arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, (f"graywalk:{self.name}",)
