"""Open the pickles that name an inner module.

Up to commit 6c9a158, a pickled function, class or flip named the module that defined it. Each of
those modules, whether it is still there or not, falls back on the top level for a name that it
lacks.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

OLD_PATHS = frozenset(
    f"graywalk.{path}"
    for path in """
    arrangements.arrangement arrangements.named code.gray_code errors families.binary_strings
    families.elimination_trees families.hypergraph_orientations families.jump_families
    families.orientations families.permutations families.permutrees families.products
    families.quotients families.rectangulations families.reflection_groups families.regions
    families.trees families.triangulations families.zigzag formats.reading gray_code languages.jumps
    languages.notation languages.patterns languages.words lattices.arcs pictures.drawing
    pictures.page polytopes.polytope searches.map_reduce searches.questions_of_all
    """.split()
)


class _Loader:
    """Wraps the module's own loader, if it has one."""

    def __init__(self, own: Any) -> None:
        self._own = own

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._own is not None:
            self._own.exec_module(module)
        vars(module)["__getattr__"] = vars(sys.modules["graywalk"])["__getattr__"]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)


class Finder:
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name not in OLD_PATHS:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec
