"""Compile a user's function into a loop over a block, and keep the loop for the next search."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from graywalk.searches.jit import Inputs, NotCompiledError
from graywalk.searches.jit.outside_values import key_of

_MOST_KEPT = 64
_kept: dict[Hashable, "Compilation"] = {}
_lock = threading.Lock()


@dataclass
class Compilation:
    """What is known of a function for one type of input, over all searches."""

    loop: Callable[..., Any] | None = None
    """It gives an array with a number, or a row of integers, for each object, or else raises."""
    refusal: str | None = None
    seconds_in_python: float = 0.0

    def compile(self, function: Any, update: Any, inputs: Inputs, args: tuple[Any, ...]) -> None:
        """Raises `NotCompiledError` if there can be no loop."""
        with _lock:
            if self.loop is None and self.refusal is None:
                try:
                    self.loop = _compiled(function, update, inputs, args)
                except NotCompiledError as error:
                    self.refusal = str(error)
        if self.refusal is not None:
            raise NotCompiledError(self.refusal)


def _compiled(*call: Any) -> Any:
    try:
        import numba  # noqa: F401
    except ImportError:
        raise NotCompiledError(
            "Numba is not installed; pip install numba, or the jit extra"
        ) from None
    from graywalk.searches.jit.building import build

    return build(*call)


def compilation_of(function: Any, update: Any, types: Hashable) -> Compilation:
    """The same one as long as the functions, and all that they read from outside, are the same."""
    try:
        key = key_of([[one, getattr(one, "py_func", None)] for one in (function, update)]), types
        if (found := _kept.get(key)) is not None:
            return found
    except (TypeError, ValueError) as error:  # an unhashable value, or a closure's empty cell
        return Compilation(refusal=f"Numba cannot take what it reads: {error}")
    with _lock:
        if len(_kept) >= _MOST_KEPT:
            del _kept[next(iter(_kept))]
        return _kept.setdefault(key, Compilation())
