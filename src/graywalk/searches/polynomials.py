"""The characteristic polynomial as a long job."""

from typing import Any

from graywalk.arrangements.arrangement import Arrangement, hyperplanes_of
from graywalk.arrangements.counting.long_count import LongCount
from graywalk.arrangements.hyperplanes import Hyperplanes
from graywalk.code.gray_code import GrayCode, family_of, is_whole
from graywalk.errors import InputError, brief
from graywalk.jobs.workers import Workers
from graywalk.progress import is_watched, stages_bar
from graywalk.public import public
from graywalk.searches.job_names import checkpoint_of


@public
def characteristic_polynomial(
    what: Arrangement | GrayCode,
    executor: Any = None,
    workers: int | None = None,
    checkpoint: Any = None,
    *,
    progress: bool | None = None,
) -> tuple[int, ...]:
    """The characteristic polynomial, on many cores or machines, in a way that survives a crash.

    Args:
        what: An `Arrangement`, or a whole code of regions or orientations. For a graph, the result
            is its chromatic polynomial.
        executor: A `concurrent.futures` executor or a Dask `Client`. By default, threads.
        workers: How many threads. By default, one for each core.
        checkpoint: A file in which progress is saved. The same call goes on from it.
        progress: Whether to show a bar with the time left. By default it shows on a terminal
            and in a notebook.

    Returns:
        The coefficients, from the highest power. Their magnitudes add up to the number of regions.

    Raises:
        InputError: If the code is a slice, a part or no regions, or if the checkpoint is damaged or
            belongs to another job.

    >>> import graywalk as gw
    >>> characteristic_polynomial(gw.acyclic_orientations(["ab", "bc", "ca"]))
    (1, -3, 2, 0)
    """
    if isinstance(what, Arrangement):
        hyperplanes: Hyperplanes = hyperplanes_of(what)
    elif isinstance(what, GrayCode):
        hyperplanes = whole_hyperplanes(what, "a characteristic polynomial")
    else:
        raise TypeError(
            f"give an Arrangement, or a code of regions or orientations, not {brief(what)}"
        )
    return polynomial_of(hyperplanes, Workers(executor, workers), checkpoint, progress)


def polynomial_of(
    hyperplanes: Hyperplanes, workers: Workers, checkpoint: Any, progress: bool | None
) -> tuple[int, ...]:
    file = None
    if checkpoint is not None:
        normals = [sorted(normal.items()) for normal in hyperplanes.normals]
        job = "polynomial", normals, hyperplanes.affine, hyperplanes.tolerance
        file = checkpoint_of(checkpoint, *job)
    with workers, stages_bar(is_watched() if progress is None else progress) as report:
        hyperplanes.whitney_numbers(count=LongCount(workers, file, report))
    return hyperplanes.characteristic_polynomial


def whole_hyperplanes(code: GrayCode, wanted: str) -> Hyperplanes:
    """Those of which the code lists all regions. `wanted` says what they are needed for."""
    family = family_of(code)
    if family.regions is None:
        raise InputError(f"{wanted} needs a code of regions or orientations, not {code!r}")
    if not (family.base is family and family.regions.hyperplanes.is_whole and is_whole(code)):
        raise InputError(f"{wanted} needs all regions, but {code!r} has only some")
    return family.regions.hyperplanes
