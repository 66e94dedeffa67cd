"""A polytope as the text of a file, in pieces."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from numpy.typing import NDArray


def as_json(
    objects: Iterable[Any], dimension: int, vertices: Sequence[Any], edges: Sequence[Any]
) -> Iterator[str]:
    """A fraction is a string, such as "1/3", so that it stays exact."""
    fields = {
        "dimension": dimension,
        "vertices": vertices,
        "edges": edges,
        "objects": list(objects),
    }
    yield json.dumps(fields, ensure_ascii=False, default=str) + "\n"


def as_off(points: NDArray[Any], faces: Sequence[Sequence[int]], edges: int) -> Iterator[str]:
    yield f"OFF\n{len(points)} {len(faces)} {edges}\n"
    for point in points.tolist():
        yield " ".join(f"{x + 0.0:.15g}" for x in point) + "\n"
    for face in faces:
        yield " ".join(map(str, [len(face), *face])) + "\n"


def as_ext(size: int, blocks: Iterator[NDArray[Any]]) -> Iterator[str]:
    """The leading 1 marks a vertex, as against a ray."""
    first = next(blocks)
    yield f"V-representation\nbegin\n{size} {first.shape[1] + 1} rational\n"
    for block in chain([first], blocks):
        yield "".join([" ".join(map(str, [1, *point])) + "\n" for point in block.tolist()])
    yield "end\n"
