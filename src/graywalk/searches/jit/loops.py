"""Compile a user's function into a loop over a block, and keep the loop for the next search."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from graywalk.searches.jit import Inputs, NotCompiledError
from graywalk.searches.jit.extents import UNKNOWN, Extent
from graywalk.searches.jit.outside_values import key_of

Extents = tuple[Extent, ...]
"""Of an input, and of each of `args`."""
_MOST_KEPT = 64
_kept: dict[Hashable, "Compilation"] = {}
_lock = threading.Lock()


@dataclass
class Compilation:
    """What is known of a function for one type of input, over all searches."""

    refusal: str | None = None
    seconds_in_python: float = 0.0
    _loops: list[tuple[Any, Callable[[Extents], bool]]] = field(default_factory=list)
    """Each with a test of the extents for which it has all the checks that it needs."""
    _chosen: dict[Extents, Any] = field(default_factory=dict)

    def loop(self, extents: Extents) -> Any:
        """One that gives an array with the value of each object, or else raises. It may be None."""
        if extents not in self._chosen:
            for loop in (loop for loop, is_safe_for in self._loops if is_safe_for(extents)):
                return self._chosen.setdefault(extents, loop)
        return self._chosen.get(extents)

    def compile(
        self, functions: tuple[Any, Any], inputs: Inputs, args: tuple[Any, ...], extents: Extents
    ) -> Any:
        """The `loop`, which is made if need be. Raises `NotCompiledError` if there can be none."""
        with _lock:
            if self.loop(extents) is None and self.refusal is None:
                # The second loop assumes nothing, so that there is never a third.
                assumed = (UNKNOWN,) * len(extents) if self._loops else extents
                try:
                    self._loops.append(_compiled(*functions, inputs, args, assumed))
                except NotCompiledError as error:
                    self.refusal = str(error)
                else:
                    self._chosen[extents] = self._loops[-1][0]
        if self.refusal is not None:
            raise NotCompiledError(self.refusal)
        return self.loop(extents)


def _compiled(*call: Any) -> Any:
    try:
        import numba  # noqa: F401
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and error.name == "numba":
            raise NotCompiledError(
                "Numba is not installed; pip install numba, or the jit extra"
            ) from None
        raise NotCompiledError(
            f"Numba is installed, but importing it raises {type(error).__name__}: {error}"
        ) from None
    from graywalk.searches.jit.building import build

    return build(*call)


def compilation_of(function: Any, update: Any, types: Hashable) -> Compilation:
    """The same one as long as the functions, and all that they read from outside, are the same."""
    try:
        key = key_of([function, update]), types
        if (found := _kept.get(key)) is not None:
            return found
    except (TypeError, ValueError) as error:  # an unhashable value, or a closure's empty cell
        return Compilation(refusal=f"Numba cannot take what it reads: {error}")
    with _lock:
        if len(_kept) >= _MOST_KEPT:
            del _kept[next(iter(_kept))]
        return _kept.setdefault(key, Compilation())
