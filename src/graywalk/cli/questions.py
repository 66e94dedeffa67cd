"""The verbs that answer a question in a line or a few."""

import json
import math
from collections.abc import Callable
from functools import partial
from itertools import chain, islice
from typing import Any

import click

from graywalk.cli.choice import Input
from graywalk.cli.flags import checkpointed, conditions, objects, sized, up_to_symmetry
from graywalk.cli.inputs import FAMILIES, in_any_order, inputs, noun, only_code, without_its_order
from graywalk.cli.refusals import explained
from graywalk.cli.streams import (
    chosen_format,
    counting,
    destination,
    exit_status,
    print_lines,
    progress,
    spare_the_input,
    suffix_of,
    tell,
)
from graywalk.code.family import Family
from graywalk.code.gray_code import GrayCode, family_of, is_counted
from graywalk.errors import GraywalkError
from graywalk.formats.listings.reading_back import batches, parse_object
from graywalk.formats.listings.writing import FORMATS
from graywalk.public import Public


@click.command()
@objects
@click.argument("words", metavar="OBJECT", nargs=-1, required=True)
def index(family: str, argument: str, words: tuple[str, ...], **options: Any) -> None:
    """Print the index of an object, given as text or JSON.

    \b
    Examples:
      graywalk index signed-permutations 3 "-3 1 2"
      graywalk index regions normals.csv ++-+
    """
    code = only_code(family, argument, options)
    print_lines([str(code.index(parse_object(family_of(code), " ".join(map(str.strip, words)))))])


@click.command()
@objects
@conditions
@up_to_symmetry
@checkpointed
def count(
    family: str, argument: str, up_to_symmetry: bool, checkpoint: str | None, **options: Any
) -> int:
    """Print the number of objects: one line for each graph of a file.

    \b
    Examples:
      graywalk count permutations 30
      graywalk count acyclic-orientations graphs.g6 --any-order
      graywalk count regions threshold:8 --up-to-symmetry
    """
    if up_to_symmetry and checkpoint is not None:
        raise click.UsageError(
            "--checkpoint is for a count of all regions, without --up-to-symmetry"
        )

    if up_to_symmetry and options["where"]:
        raise click.UsageError("--up-to-symmetry takes no --where")
    for name in ("within", "box", "bounded", "fixed", "congruence", "identify"):
        if options[name] and checkpoint is not None:
            raise click.UsageError(f"--checkpoint is for a count of all regions, without --{name}")

    def answer(one: Input, many: bool) -> None:
        _refuse_one_checkpoint_for(many, checkpoint)
        with counting():
            code = one.code()
            size = Public("orbits")(code).size if up_to_symmetry else _size(code, checkpoint)
        print_lines([str(size)])

    is_orderless = up_to_symmetry or checkpoint is not None
    return _each(
        family, argument, in_any_order(family, options) if is_orderless else options, answer
    )


def _size(code: GrayCode, checkpoint: str | None) -> int:
    """A long count of regions gets a bar with an estimate. A graph has a quicker way."""
    if checkpoint is not None and family_of(code).unfiltered is not family_of(code):
        return _size_of_selection(code, checkpoint)
    if checkpoint is None and (is_counted(code) or not _is_whole_matrix(family_of(code))):
        return code.size
    with counting(shown=False):
        return sum(map(abs, Public("characteristic_polynomial")(code, checkpoint=checkpoint)))


def _size_of_selection(code: GrayCode, checkpoint: str) -> int:
    """A diagram counts at once. Without one, the count is a search, which can be resumed."""
    if is_counted(code):
        return code.size
    return int(Public("total")(code, _one, on="rows", checkpoint=checkpoint))


def _one(row: Any) -> int:
    return 1


def _is_whole_matrix(family: Family) -> bool:
    regions = family.order.as_regions
    return regions is not None and hasattr(regions.hyperplanes, "matrix")


def _refuse_one_checkpoint_for(many: bool, checkpoint: str | None) -> None:
    if many and checkpoint is not None:
        raise click.UsageError("--checkpoint is for one input, and this file holds several")


@click.command()
@objects
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
@click.option("--polynomial", is_flag=True, help="Add the characteristic polynomial.")
@click.option("--symmetries", is_flag=True, help="Add the group's order and generators.")
@click.option("--diameter", is_flag=True, help="Give the flip graph's diameter instead.")
@checkpointed
def check(
    family: str,
    argument: str,
    as_json: bool,
    polynomial: bool,
    symmetries: bool,
    diameter: bool,
    checkpoint: str | None,
    **options: Any,
) -> int:
    """Say whether the method applies: rank, blocks, exponents and count, or a witness.

    Rows and edges are numbered from 0.

    \b
    Examples:
      graywalk check regions normals.csv --json
      graywalk check triangulations 8 --diameter
    """
    if diameter:
        if polynomial or symmetries or checkpoint is not None:
            raise click.UsageError("--diameter takes no --polynomial, --symmetries or --checkpoint")
        answer_each = partial(_print_diameter, as_json)
        return _each(family, argument, without_its_order(family, options), answer_each)

    def answer(one: Input, many: bool) -> None:
        from graywalk.cli import report

        if one.account is None:
            raise click.UsageError(f"check takes a family that reads a file, not {family}")
        for name in ("within", "box", "closed", "bounded", "fixed"):
            if options[name]:
                raise click.UsageError(
                    f"check is of the whole input; --{name} is for count or list"
                )
        if one.hyperplanes is None or "near" not in FAMILIES[family].options:
            if symmetries or checkpoint is not None:
                raise click.UsageError("--symmetries and --checkpoint are for regions and graphs")
            return _check_elimination(one, as_json, polynomial, many)
        _refuse_one_checkpoint_for(many, checkpoint)
        hyperplanes, with_polynomial = one.hyperplanes(), polynomial or checkpoint is not None
        if with_polynomial:
            report.count_with_a_bar(hyperplanes, checkpoint)
        with counting():
            facts = report.examine(
                hyperplanes, options["any_order"] or options["near"], with_polynomial
            )
        facts = {"read": one.account} | facts | (report.group(hyperplanes) if symmetries else {})
        if facts["supersolvable"] and (options["identify"] or options["congruence"] is not None):
            facts["classes"] = one.code().size
        if facts["supersolvable"] or as_json or polynomial or symmetries or not many:
            lines = [report.as_json(facts)] if as_json else report.as_lines(facts)
            print_lines(["; ".join(lines)] if many else lines)
        if isinstance(hyperplanes.verdict, GraywalkError):
            raise hyperplanes.verdict

    return _each(family, argument, options, answer)


def _print_diameter(as_json: bool, one: Input, many: bool) -> None:
    """In JSON, null stands for an infinite one."""
    distance, *ends = Public("diameter")(code := one.code())
    if as_json:
        facts = {"diameter": None if distance == math.inf else distance, "farthest": ends}
        return print_lines([json.dumps(facts, ensure_ascii=False)])
    family = family_of(code)
    x, y = (family.form.caption(family.form.read(end) or ()) for end in ends)
    lines = [f"diameter: {distance}", f"from: {x}", f"to: {y}"]
    print_lines(["; ".join(lines)] if many else lines)


def _check_elimination(one: Input, as_json: bool, polynomial: bool, many: bool) -> None:
    """For a family that is no regions, although it reads a file."""
    from graywalk.cli import report

    if polynomial:
        raise click.UsageError("--polynomial is for regions and the orientations of graphs")
    with counting():
        facts, refusal = report.examine_elimination(one.code)
    facts = {"read": one.account} | facts
    lines = [report.as_json(facts)] if as_json else report.elimination_lines(facts)
    print_lines(["; ".join(lines)] if many else lines)
    if refusal is not None:
        raise refusal


@click.command()
@objects
@click.argument("listing", default="-")
@click.option("--format", "form", type=click.Choice(FORMATS), help="Default: as the file says.")
def verify(family: str, argument: str, listing: str, form: str | None, **options: Any) -> int:
    """Check any program's listing: each object once, and one flip a step.

    LISTING is a file, by default standard input. --any-order leaves the steps unchecked, and
    --near measures them.

    \b
    Example:
      graywalk list permutations 5 --reverse | graywalk verify permutations 5
    """
    from graywalk.searches.verification import verify as verdict_on

    if argument == listing == "-":
        raise click.UsageError("ARG and LISTING cannot both be standard input")
    steps = "near" if options["near"] else not options["any_order"]
    if FAMILIES[family].argument == "network":  # whose listing has no order with flips to choose
        steps = False
    # Where our method does not apply, another program may still have found a Gray code.
    quotient = options["identify"] or options["congruence"] is not None
    relaxed = "any_order" in FAMILIES[family].options and not quotient
    any_order = {"any_order": relaxed or options["any_order"]}
    code = only_code(family, argument, options | ({} if options["near"] else any_order))
    steps = "near" if family_of(code).gray == "near" else steps
    lines = batches(family_of(code), listing, chosen_format(form, listing, FORMATS))
    with progress(None, to_file=True) as advance:
        verdict = verdict_on(code, lines, steps, advance)
    if verdict.fault is not None:
        tell(verdict.fault)
        return 1
    ending = "closes into a cycle" if verdict.closes else "does not close"
    walk = f"one flip a step, and it {ending}" if steps else "the steps were not checked"
    if steps == "near":
        mean = verdict.crossings / max(1, verdict.objects - 1)
        unit = "crossings" if family_of(code).regions else "swaps"
        walk = f"a mean step of {mean:.3f} {unit}, and at most {verdict.longest}"
    print_lines([f"ok: {verdict.objects} object{'s' * (verdict.objects != 1)}, each once; {walk}"])
    return 0


@click.command()
@objects
@click.option("--by", multiple=True, required=True, metavar="NAME", help="A statistic; repeatable.")
@click.option("--plot", metavar="FILE", help="Draw it too, as .svg, .png or .pdf.")
@sized
def distribution(
    family: str,
    argument: str,
    by: tuple[str, ...],
    plot: str | None,
    width: float | None,
    font_size: float | None,
    **options: Any,
) -> None:
    """Print each value of some statistics, and then how many objects have it.

    Permutations have inversions, descents, major_index, peaks, excedances, fixed_points and
    cycles. Strings, regions and orientations have distance, from the first. Set partitions have
    blocks, crossings and nestings, integer partitions parts, spanning trees leaves, and subsets and
    ideals size.

    \b
    Example:
      graywalk distribution permutations 8 --avoid 231 --by descents
    """
    from graywalk.pictures import drawing
    from graywalk.searches import entry_points

    if plot is None and (width, font_size) != (None, None):
        raise click.UsageError("--width and --font-size are for --plot")
    if plot is not None:
        if suffix_of(plot) not in drawing.IMAGES or len(by) > 2:
            raise click.UsageError("--plot draws one or two statistics, as .svg, .png or .pdf")
        spare_the_input(plot, argument)
        drawing.draw_distribution({0: 1}, (), None, width, font_size)  # fail before the search
    counts = entry_points.distribution(only_code(family, argument, options), by)
    print_lines(" ".join(map(str, (*values, count))) for values, count in counts.items())
    if plot is not None:
        figure = drawing.draw_distribution(counts, by, None, width, font_size)
        with destination(plot) as write:
            write(drawing.image(figure, suffix_of(plot)))


def _each(
    family: str, argument: str, options: dict[str, Any], answer: Callable[[Input, bool], None]
) -> int:
    """Answer for every input. Among several, one that is refused does not stop the rest."""
    stream = inputs(family, argument, options)
    opening = list(islice(stream, 2))
    many, status, verb = len(opening) > 1, 0, str(click.get_current_context().info_name)
    for number, one in enumerate(chain(opening, stream), 1):
        try:
            answer(one, many)
        except GraywalkError as error:
            if not many:
                raise
            told = explained(error, [verb, *(f"--{name}" for name in options if options[name])])
            tell(f"{noun(family)} {number}: {told}")
            status = max(status, exit_status(error))
    return status
