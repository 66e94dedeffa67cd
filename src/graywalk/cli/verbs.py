"""The verbs and their options."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import click
import numpy as np
from numpy.typing import NDArray

from graywalk import __version__
from graywalk.cli.choice import Input
from graywalk.cli.families import FAMILIES, inputs, only_code
from graywalk.cli.output import destination, exit_status, progress, tell
from graywalk.engine import on_count
from graywalk.errors import GraywalkError, InputError, brief
from graywalk.formats.writing import (
    FORMATS,
    Encoder,
    csv_header,
    flip_encoder,
    object_encoder,
    parse_object,
    raw_bytes,
)
from graywalk.gray_code import GrayCode, family_of, ready_lines, uniform_indices

Decorator = Callable[[Any], Any]


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


_objects = _together(
    click.argument("family", type=click.Choice(list(FAMILIES)), metavar="FAMILY"),
    click.argument("argument", metavar="ARG"),
    click.option("--avoid", multiple=True, metavar="P", help="A pattern, like 231; repeatable."),
    click.option(
        "--identify", nargs=2, multiple=True, metavar="X Y", help="Make X and Y equal; repeatable."
    ),
    click.option("--congruence", metavar="NAME", help="A named quotient, like sylvester."),
    click.option("--generic", is_flag=True, help="Generic rectangulations, not diagonal ones."),
    click.option("--any-order", is_flag=True, help="Take any input, in an order without flips."),
    click.option("--columns", is_flag=True, help="The normals are the file's columns."),
    click.option("--affine", is_flag=True, help="The last column is the offset."),
    click.option("--tolerance", type=float, metavar="T", help="Relative tolerance; 0 is exact."),
    click.option("--input-format", metavar="NAME", help="Override the suffix and the content."),
    click.option("--header/--no-header", default=None, help="Whether the first row is a header."),
    click.option("--delimiter", metavar="D", help="Between cells: a character, tab or space."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The file's text encoding, such as cp1251."),
    click.option("--sheet", metavar="NAME", help="The spreadsheet's sheet."),
)
_written = _together(
    click.option(
        "--format",
        "form",
        type=click.Choice(FORMATS),
        help="Default: text, or as FILE's suffix says.",
    ),
    click.option("-o", "--output", metavar="FILE", help="Write FILE, whole or not at all."),
)


@click.group()
@click.version_option(__version__, prog_name="graywalk")
def cli() -> None:
    """List combinatorial objects so that each differs from the last by one flip.

    \b
    graywalk VERB FAMILY ARG [OPTIONS]
    ARG is n for binary-strings, permutations, signed-permutations, binary-trees,
    two-colored-trees, triangulations, symmetric-triangulations and rectangulations.
    ARG is a decoration, like nudb, for permutrees.
    ARG is a file, or - for standard input, for regions, acyclic-orientations
    and signed-acyclic-orientations.

    \b
    Examples:
      graywalk list permutations 4
      graywalk list signed-permutations 3 --avoid +231
      graywalk count permutations 4 --identify 2314 2134
      graywalk list regions normals.csv --format npy -o regions.npy
      graywalk count acyclic-orientations graphs.g6
      graywalk check regions normals.csv

    Exit status: 0 done, 1 the method does not apply, 2 bad input or usage.
    """


@cli.command("list")
@_objects
@click.option("--part", metavar="K/N", help="Only piece K, from 0, of N near-equal pieces.")
@click.option("--reverse", is_flag=True, help="From last to first.")
@click.option("--start", type=click.IntRange(0), default=0, metavar="I", help="Skip I lines.")
@click.option("--limit", type=click.IntRange(0), metavar="K", help="Stop after K lines.")
@click.option("--flips", is_flag=True, help="Write the flip that leaves each object instead.")
@click.option("--labels", is_flag=True, help="Begin CSV with a header that names the columns.")
@_written
def list_objects(
    family: str,
    argument: str,
    part: str | None,
    reverse: bool,
    start: int,
    limit: int | None,
    flips: bool,
    labels: bool,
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
    """
    form = _checked_form(form, output, argument)
    if labels and (form != "csv" or flips):
        raise click.UsageError("--labels needs --format csv, without --flips")
    whole = only_code(family, argument, options)
    kind = family_of(whole)
    with _counting():
        code = _window(whole, part, reverse, start, limit, flips)
        # Text needs no count, and finding one could take as long as the listing.
        lazy = form != "npy" and not kind.is_counted and code is whole
        total = None if lazy else max(0, code.size - flips)
    encoder = (flip_encoder if flips else object_encoder)(kind, form, total or 0)
    if labels:
        encoder = encoder._replace(opening=csv_header(kind.labels()))
    lines = None if flips or form == "npy" else ready_lines(code, encoder.encode)
    if lines is not None:
        _write(encoder._replace(encode=raw_bytes), lines, total, output)
    else:
        _write(encoder, (code.flip_blocks if flips else code.blocks)(encoder.rows), total, output)


@cli.command()
@_objects
@click.option("-k", type=click.IntRange(0), default=1, metavar="K", help="How many. Default: 1.")
@click.option("--seed", type=int, metavar="S", help="The same seed gives the same sample.")
@_written
def sample(
    family: str,
    argument: str,
    k: int,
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
    form = _checked_form(form, output, argument)
    kind = family_of(only_code(family, argument, options))
    rows = (
        np.array([kind.row(index)], kind.dtype) for index in uniform_indices(kind.size, k, seed)
    )
    _write(object_encoder(kind, form, k), rows, k, output)


@cli.command()
@_objects
@click.argument("words", metavar="OBJECT", nargs=-1, required=True)
def index(family: str, argument: str, words: tuple[str, ...], **options: Any) -> None:
    """Print the index of an object, given as text or JSON.

    \b
    Examples:
      graywalk index signed-permutations 3 "-3 1 2"
      graywalk index regions normals.csv ++-+
    """
    code = only_code(family, argument, options)
    _print([str(code.index(parse_object(family_of(code), " ".join(map(str.strip, words)))))])


@cli.command()
@_objects
def count(family: str, argument: str, **options: Any) -> int:
    """Print the number of objects: one line for each graph of a file.

    \b
    Examples:
      graywalk count permutations 30
      graywalk count acyclic-orientations graphs.g6 --any-order
    """

    def answer(one: Input, many: bool) -> None:
        with _counting():
            size = one.code().size
        _print([str(size)])

    return _each(family, argument, options, answer)


@cli.command()
@_objects
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
def check(family: str, argument: str, as_json: bool, **options: Any) -> int:
    """Say whether the method applies: rank, blocks, exponents and count, or a witness.

    Rows and edges are numbered from 0.

    \b
    Example:
      graywalk check regions normals.csv --json
    """

    def answer(one: Input, many: bool) -> None:
        from graywalk.cli import report

        if one.hyperplanes is None:
            raise click.UsageError(f"check takes a family that reads a file, not {family}")
        hyperplanes = one.hyperplanes()
        facts = report.examine(hyperplanes, options["any_order"])
        if facts["supersolvable"] and (options["identify"] or options["congruence"] is not None):
            facts["classes"] = one.code().size
        if facts["supersolvable"] or as_json or not many:
            lines = [report.as_json(facts)] if as_json else report.as_lines(facts)
            _print(["; ".join(lines)] if many else lines)
        if isinstance(hyperplanes.verdict, GraywalkError):
            raise hyperplanes.verdict

    return _each(family, argument, options, answer)


def _each(
    family: str, argument: str, options: dict[str, Any], answer: Callable[[Input, bool], None]
) -> int:
    """Answer for every input. Among several, one that is refused does not stop the rest."""
    stream = inputs(family, argument, options)
    opening = list(islice(stream, 2))
    many, status = len(opening) > 1, 0
    for number, one in enumerate(chain(opening, stream), 1):
        try:
            answer(one, many)
        except GraywalkError as error:
            tell(f"{FAMILIES[family].noun} {number}: {error}" if many else str(error))
            status = max(status, exit_status(error))
    return status


def _window(
    code: GrayCode, part: str | None, reverse: bool, start: int, limit: int | None, flips: bool
) -> GrayCode:
    """The objects to write. The last flip needs one more, to lead to."""
    first, stop = (0, None) if part is None else _part(part, code.size)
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


@contextmanager
def _counting() -> Iterator[None]:
    """Show the progress of a count that has to walk."""
    with progress(None, to_file=True) as advance:
        token = on_count.set(advance)
        try:
            yield
        finally:
            on_count.reset(token)


def _part(part: str, size: int) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]+)/([0-9]+)", part)
    if match is None or int(match[1]) >= int(match[2]):
        raise InputError(f"--part must be K/N with K from 0 to N - 1, not {brief(part)}")
    return size * int(match[1]) // int(match[2]), size * (int(match[1]) + 1) // int(match[2])


def _checked_form(form: str | None, output: str | None, argument: str) -> str:
    if (
        output
        and os.path.isfile(output)
        and os.path.isfile(argument)
        and os.path.samefile(output, argument)
    ):
        raise InputError(f"-o {output} would overwrite the input; choose another name")
    suffix = os.path.splitext(output or "")[1][1:].lower()
    form = form or (suffix if suffix in FORMATS else "text")
    if form == "npy" and output in (None, "-") and os.isatty(1):
        raise InputError("npy is binary and would garble the terminal; give -o FILE")
    return form


def _write(
    encoder: Encoder, blocks: Iterable[NDArray[Any]], total: int | None, output: str | None
) -> None:
    with destination(output) as write, progress(total, output not in (None, "-")) as advance:
        write(encoder.opening)
        for block in blocks:
            write(encoder.encode(block))
            advance(len(block))


def _print(lines: Iterable[str]) -> None:
    with destination() as write:
        write("".join(line + "\n" for line in lines).encode())
