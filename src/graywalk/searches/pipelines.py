"""Take batches out of a `Pipeline`, which may also fold the objects between them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from graywalk.engine.cursors import CompiledCursor
from graywalk.engine.fusion.pipeline import Pipeline
from graywalk.engine.output.streaming import FlipRows

_SHORTER_BESIDE_FOLDS = 16


class Rest(NamedTuple):
    """What follows a batch. Objects that are folded before the next is asked for are in none."""

    pipeline: Pipeline
    all_indices: range

    @property
    def indices(self) -> range:
        return self.all_indices[self.pipeline.done :]


def stretches(rest: Rest, length: int, grain: int = 1) -> Iterator[tuple[range, list[Any]]]:
    """The indices and the inputs of each batch, whose length is a multiple of `grain`.

    While most objects are folded, batches are short, since they only serve the folds.
    """
    wanted = short = grain * (1 + length // grain // _SHORTER_BESIDE_FOLDS)
    while indices := rest.indices[:wanted]:
        inputs = rest.pipeline.take(len(indices))
        done = rest.pipeline.done
        yield indices, inputs
        wanted = short if rest.pipeline.done - done > short else min(length, 2 * wanted)


def compiled_flips(order: Any, indices: range) -> CompiledCursor | None:
    cursor = order.flip_cursor(indices.start, indices.step < 0)
    is_compiled = isinstance(cursor, FlipRows) and isinstance(cursor.cursor, CompiledCursor)
    return cursor.cursor if is_compiled else None
