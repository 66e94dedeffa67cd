"""The verbs that write objects."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import click
from numpy.typing import NDArray

from graywalk.cli.flags import (
    checked_format,
    conditions,
    hamiltonian,
    objects,
    objects_without_k,
    up_to_symmetry,
    written,
)
from graywalk.cli.inputs import FAMILIES, in_any_order, only_code, walked_code
from graywalk.cli.resuming import Tally
from graywalk.cli.streams import counting, destination, is_stream, progress, tell
from graywalk.code.extras import OnGraph
from graywalk.code.gray_code import (
    GrayCode,
    crossings_of,
    family_of,
    indices_of,
)
from graywalk.code.many_indices import uniform_indices
from graywalk.errors import InputError, brief
from graywalk.formats.listings import writing
from graywalk.public import Public

_SAMPLED_AT_ONCE = 4096


@click.command("list")
@objects
@conditions
@click.option("--part", metavar="K/N", help="Only piece K, from 0, of N near-equal pieces.")
@click.option("--reverse", is_flag=True, help="From last to first.")
@click.option("--start", type=click.IntRange(0), default=0, metavar="I", help="Skip I lines.")
@click.option("--limit", type=click.IntRange(0), metavar="K", help="Stop after K lines.")
@click.option("--flips", is_flag=True, help="Write the flip that leaves each object instead.")
@click.option("--labels", is_flag=True, help="Begin CSV with a header that names the columns.")
@click.option("--points", is_flag=True, help="Write a point inside each region instead.")
@hamiltonian
@up_to_symmetry
@written(writing.FORMATS)
def list_objects(
    family: str,
    argument: str,
    part: str | None,
    reverse: bool,
    start: int,
    limit: int | None,
    flips: bool,
    labels: bool,
    points: bool,
    hamiltonian: str | None,
    seconds: float | None,
    up_to_symmetry: bool,
    form: str | None,
    output: str | None,
    **options: Any,
) -> None:
    """List the objects, one a line.

    \b
    Examples:
      graywalk list signed-permutations 3
      graywalk list permutations 20 --start 1000000000000 --limit 5
      graywalk list regions normals.csv --flips
      graywalk list regions resonance:4 --hamiltonian cycle
    """
    form = checked_format(form, output, argument, writing.FORMATS)
    if labels and (form != "csv" or flips):
        raise click.UsageError("--labels needs --format csv, without --flips")
    if up_to_symmetry and (options["where"] or hamiltonian):
        raise click.UsageError("--up-to-symmetry takes no --where or --hamiltonian")
    if points and flips:
        raise click.UsageError("--points and --flips are two outputs; give one")
    if up_to_symmetry and (part or reverse or flips or points):
        raise click.UsageError("--up-to-symmetry takes no --part, --reverse, --flips or --points")
    with _resumable(start, limit, labels, output) as tally:
        if up_to_symmetry:
            code = only_code(family, argument, in_any_order(family, options))
            return _write_orbits(code, form, labels, start, limit, output, tally)
        whole = walked_code(family, argument, options, hamiltonian, seconds)
        kind = family_of(whole)
        with counting():
            code = _window(whole, part, reverse, start, limit, flips)
            # Text needs no count, and finding one could take as long as the listing.
            lazy = form != "npy" and not kind.order.tree.is_counted and code is whole
            total = None if lazy else max(0, code.size - flips)
        if points:
            return _write_points(code, form, labels, total, output, tally)
        if flips and kind.gray == "near":
            return _write_steps(code, form, total, output, tally)
        if flips:
            encoder = writing.flip_encoder(kind, form, total or 0)
            blocks = code.flip_blocks(encoder.rows)
        else:
            encoder, blocks = writing.encoded_objects(code, form, total)
        if labels:
            encoder = encoder._replace(opening=writing.csv_header(kind.form.labels()))
        _write(encoder, blocks, total, output, tally)


@click.command()
@objects_without_k
@conditions
@click.option("--count", type=click.IntRange(0), metavar="C", help="How many. Default: 1.")
@click.option(
    "-k", type=click.IntRange(0), metavar="K", help="How many to choose, or else --count."
)
@click.option("--seed", type=int, metavar="S", help="The same seed gives the same sample.")
@written(writing.FORMATS)
def sample(
    family: str,
    argument: str,
    count: int | None,
    k: int | None,
    seed: int | None,
    form: str | None,
    output: str | None,
    **options: Any,
) -> None:
    """Draw objects, independently and uniformly.

    \b
    Example:
      graywalk sample permutations 100 -k 3 --seed 1
    """
    form = checked_format(form, output, argument, writing.FORMATS)
    if "k" in FAMILIES[family].options:
        options["k"] = k
    elif k is not None:
        if count is not None:
            raise click.UsageError(f"for {family}, -k and --count are the same; give one")
        count = k
    count = 1 if count is None else count
    code = only_code(family, argument, options)
    encoder = writing.object_encoder(family_of(code), form, count)
    with counting():
        indices = uniform_indices(code.size, count, seed)
    batches = iter(lambda: list(islice(indices, _SAMPLED_AT_ONCE)), [])
    _write(encoder, map(code.take, batches), count, output, Tally())


def _window(
    code: GrayCode, part: str | None, reverse: bool, start: int, limit: int | None, flips: bool
) -> GrayCode:
    """The objects to write. The last flip needs one more, to lead to."""
    first, stop = (0, None) if part is None else _part(part, code)
    if reverse:
        code = code[::-1]
        first, stop = (0, None) if stop is None else (code.size - stop, code.size - first)
    if start and (found := code[first : first + start if stop is None else stop].size) < start:
        raise InputError(f"--start {brief(start)} is past the {brief(found)} objects")
    first += start
    if limit is not None:
        stop = first + limit if stop is None else min(stop, first + limit)
    if stop is None:
        return code[first:] if first else code
    return code[first : stop + flips]


def _part(part: str, code: GrayCode) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]+)/([0-9]+)", part)
    if match is None or int(match[1]) >= int(match[2]):
        raise InputError(f"--part must be K/N with K from 0 to N - 1, not {brief(part)}")
    indices = indices_of(code.part(int(match[1]), int(match[2])))
    return indices.start, indices.stop


@contextmanager
def _resumable(start: int, limit: int | None, labels: bool, output: str | None) -> Iterator[Tally]:
    """After a signal, say how to go on."""
    tally = Tally()
    try:
        with tally.listening():
            yield tally
    except SystemExit:
        if tally.signal is None:
            raise
        if not is_stream(output):
            tell(f"interrupted, and {output} is as it was; resume with --start {start}")
        elif tally.writing:
            tell(f"interrupted in the middle of a write, after {tally.lines} whole lines or more")
        else:
            rest = "" if limit is None else f" --limit {limit - tally.lines}"
            rest += ", without --labels" * (labels and tally.lines > 0)
            tell(f"interrupted; resume with --start {start + tally.lines}{rest}")
        raise SystemExit(128 + tally.signal) from None


def _write_steps(
    code: GrayCode, form: str, total: int | None, output: str | None, tally: Tally
) -> None:
    """A step a line. An array has a row for each crossing, so those must be counted first."""
    crossings = sum(map(len, crossings_of(code))) if form == "npy" else 0
    encoder = writing.step_encoder(family_of(code), form, crossings)
    _write(encoder, crossings_of(code), total, output, tally)


def _write_points(
    code: GrayCode, form: str, labels: bool, total: int | None, output: str | None, tally: Tally
) -> None:
    blocks, family = code.point_blocks(), family_of(code)
    assert family.cells is not None
    dimension = family.cells.dimension
    encoder = writing.point_encoder(form, total or 0, dimension)
    if labels:
        names = family.form.vertices if isinstance(family.form, OnGraph) else range(dimension)
        encoder = encoder._replace(opening=writing.csv_header(list(map(str, names))))
    _write(encoder, blocks, total, output, tally)


def _write_orbits(
    code: GrayCode,
    form: str,
    labels: bool,
    start: int,
    limit: int | None,
    output: str | None,
    tally: Tally,
) -> None:
    orbits, stop = Public("orbits")(code), sys.maxsize if limit is None else start + limit
    with counting():
        total = max(0, min(stop, orbits.size) - start) if form == "npy" else None
    encoder = writing.orbit_encoder(family_of(code), form, total or 0, orbits.group_order)
    if labels:
        header = writing.csv_header([*family_of(code).form.labels(), "size"])
        encoder = encoder._replace(opening=header)

    def chosen() -> Iterator[Any]:
        passed = 0
        for rows, sizes in orbits.blocks():
            cut = slice(max(0, start - passed), min(len(rows), stop - passed))
            yield rows[cut], sizes[cut]
            if (passed := passed + len(rows)) >= stop:
                return
        if passed < start:
            raise InputError(f"--start {brief(start)} is past the {brief(passed)} orbits")

    _write(encoder, chosen(), total, output, tally)


def _write(
    encoder: writing.Encoder,
    blocks: Iterable[NDArray[Any]],
    total: int | None,
    output: str | None,
    tally: Tally,
) -> None:
    opening = encoder.opening
    with destination(output) as write, progress(total, output not in (None, "-")) as advance:
        for block in blocks:
            data = encoder.encode(block)
            tally.writing = True
            write(opening)
            write(data)
            opening = b""
            tally.wrote(lines := encoder.lines(block))
            advance(lines)
        write(opening)
