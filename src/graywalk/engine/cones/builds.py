"""The kernels that do arithmetic are built twice, and the processor decides which one is used."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from graywalk.engine.cones.masks import has_wide_arithmetic

wide = has_wide_arithmetic() and find_spec("graywalk.engine.cones.rays_wide") is not None


def kernel(module: str, name: str) -> Any:
    return getattr(import_module(f"graywalk.engine.cones.{module}{'_wide' * wide}"), name)
