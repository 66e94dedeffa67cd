"""A true Gray code for any code that has one, or a proof that it has none."""

import time
from concurrent.futures import CancelledError
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graywalk.code.family import Family
from graywalk.code.flip_graphs import graph_of, objects_of
from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.code.many_indices import as_integers
from graywalk.errors import InputError, LimitError, NotHamiltonianError, brief
from graywalk.flip_graphs.graph import Graph
from graywalk.flip_graphs.hamiltonian import NoneExistsError, hamiltonian_order
from graywalk.orders.in_memory import InMemory
from graywalk.progress import is_cancelled, is_watched, stages_bar
from graywalk.public import public
from graywalk.searches.map_reduce import checked_code


@public
def hamiltonian_cycle(code: GrayCode, seconds: float | None = None, order: Any = None) -> GrayCode:
    """The same objects, each one flip from the last, and the last one flip from the first.

    A code that is such a cycle already is returned as it is. For any other, the flip graph is built
    and searched. The result is checked, and is the same on every run.

    Args:
        code: Any code that has a flip graph.
        seconds: How long to search. By default, until it is decided or you press Ctrl-C.
        order: The indices of a cycle that you know. It is then only checked.

    Returns:
        A `GrayCode` with flips.

    Raises:
        NotHamiltonianError: If there is no such cycle. It has the proof.
        LimitError: If the time runs out undecided, or if the graph is too large.
        InputError: If `order` is no such cycle.

    >>> import graywalk as gw
    >>> code = gw.regions(gw.named_arrangement("resonance", 4), gray=False)
    >>> cycle = hamiltonian_cycle(code)
    >>> cycle.size, cycle.is_cyclic
    (370, True)
    """
    return _found(code, seconds, order, is_closed=True)


@public
def hamiltonian_path(code: GrayCode, seconds: float | None = None, order: Any = None) -> GrayCode:
    """The same objects, each one flip from the last. The walk need not close.

    Args:
        code, seconds, order: As for `hamiltonian_cycle`.

    Returns:
        A `GrayCode` with flips.

    Raises:
        NotHamiltonianError: If there is no such path. It has the proof.
        LimitError: If the time runs out undecided, or if the graph is too large.

    >>> import graywalk as gw
    >>> list(hamiltonian_path(gw.regions([[1], [1]], [0, 1], gray=False)[::-1]).flips())
    [0, 1]
    """
    return _found(code, seconds, order, is_closed=False)


def _found(code: GrayCode, seconds: Any, order: Any, is_closed: bool) -> GrayCode:
    checked_code(code)
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InputError(f"seconds must be a number that is at least 0, not {brief(seconds)}")
    kind, has_flips = "cycle" if is_closed else "path", family_of(code).gray is True
    if order is not None:
        graph, order = graph_of(code), as_integers(order, "the order")
    elif has_flips and (not is_closed or code.is_cyclic):
        return code
    else:
        try:
            graph, order = _within(seconds, code, is_closed, has_flips)
        except NoneExistsError as proof:
            shown = proof.witness
            witness = None if shown is None else objects_of(family_of(code), rows_of(code)[shown])
            message = f"{code!r} has no Hamiltonian {kind}: {proof.cause}"
            raise NotHamiltonianError(message, witness) from None
        except CancelledError:
            raise LimitError(
                f"after {seconds} seconds it is still open whether {code!r} has a Hamiltonian "
                f"{kind}; give it more seconds"
            ) from None
    _check(graph, order, is_closed)
    return GrayCode(_Reordered(f"hamiltonian_{kind}", code, order.astype(np.intc)))


def _within(seconds: Any, code: GrayCode, is_closed: bool, is_in_order: bool) -> tuple[Graph, Any]:
    """The kernels ask now and then whether they are cancelled."""
    deadline = time.monotonic() + (np.inf if seconds is None else float(seconds))
    token = is_cancelled.set(lambda: time.monotonic() > deadline)
    try:
        with stages_bar(is_watched()) as show:

            def report(stage: str, share: float) -> None:
                if is_cancelled.get()():
                    raise CancelledError
                show(stage, share)

            graph = graph_of(code)
            if graph.size > 2 or (graph.size == 2 and not len(graph.heads)):
                return graph, hamiltonian_order(graph, is_closed, report, is_in_order)
            if is_closed and graph.size < 2:
                raise NoneExistsError("it has fewer than two objects")
            return graph, np.arange(graph.size)
    finally:
        is_cancelled.reset(token)


def _check(graph: Graph, order: NDArray[Any], is_closed: bool) -> None:
    if order.shape != (graph.size,) or (np.sort(order) != np.arange(graph.size)).any():
        raise InputError(f"the order must have each index below {graph.size:,} once")
    walk = np.append(order, order[:1]) if is_closed else order
    for k in np.flatnonzero(~graph.has_edges(walk[:-1], walk[1:]))[:1]:
        raise InputError(f"the objects {walk[k]} and {walk[k + 1]} are not one flip apart")


class _Reordered(Family):
    """A pickle holds the order, so no later search need find it again."""

    def __init__(self, name: str, code: GrayCode, order: NDArray[np.intc]) -> None:
        self._source = source = family_of(code)
        own = InMemory(rows_of(code)[order], source.order)
        own.negative, summary = source.form.negative, repr(code).removeprefix("<GrayCode ")[:-1]
        super().__init__(name, (code, None, order), summary, own, source.form)

    @property
    def unfiltered(self) -> Family:
        return self._source.unfiltered

    is_reordered = True
