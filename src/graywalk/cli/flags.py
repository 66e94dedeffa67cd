"""The arguments and options that several verbs share."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import click

from graywalk.arguments import plain_minus
from graywalk.cli.inputs import FAMILIES
from graywalk.cli.streams import chosen_format, spare_the_input, spare_the_terminal, warn_of_suffix
from graywalk.errors import brief

Decorator = Callable[[Any], Any]


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _integers(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    """A list with commas. One bound alone holds for every part, and an upper one may be inf."""
    if text is None:
        return None
    words = [word.strip() for word in plain_minus(text).split(",")]
    for word in words:
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", word) and (word, option.name) != ("inf", "upper"):
            raise click.BadParameter(f"{brief(word)} is no whole number; write it like 2,3,3")
    numbers = tuple(None if word == "inf" else int(word) for word in words)
    return numbers[0] if len(numbers) == 1 and option.name != "sizes" else numbers


objects_without_k = _together(
    click.argument("family", type=click.Choice(list(FAMILIES)), metavar="FAMILY"),
    click.argument("argument", metavar="ARG"),
    click.option("--avoid", multiple=True, metavar="P", help="A pattern, like 231; repeatable."),
    click.option(
        "--identify", nargs=2, multiple=True, metavar="X Y", help="Make X and Y equal; repeatable."
    ),
    click.option("--congruence", metavar="NAME", help="A named quotient, like sylvester."),
    click.option(
        "--blocks", type=click.IntRange(0), metavar="K", help="Of set partitions: how many."
    ),
    click.option("--sizes", callback=_integers, metavar="S", help="Of their blocks, like 2,3,3."),
    click.option(
        "--parts", type=click.IntRange(0), metavar="K", help="Of partitions of N, or compositions."
    ),
    click.option("--largest", type=click.IntRange(0), metavar="M", help="No part is above M."),
    click.option(
        "--lower", callback=_integers, metavar="L", help="Of compositions, like 1 or 1,0,2."
    ),
    click.option("--upper", callback=_integers, metavar="U", help="Likewise; inf is no bound."),
    click.option("--generic", is_flag=True, help="Generic rectangulations, not diagonal ones."),
    click.option("--only", metavar="KIND", help="Of rectangulations: guillotine or one-sided."),
    click.option("--any-order", is_flag=True, help="Take any input, in an order without flips."),
    click.option("--near", is_flag=True, help="Take any input, with few crossings a step."),
    click.option("--within", metavar="FILE", help="Only in this polyhedron, or: dominant."),
    click.option("--box", nargs=2, metavar="LOWER UPPER", help="Only in this box, like 0,0 1,inf."),
    click.option("--closed", is_flag=True, help="Equal bounds hold their coordinate fixed."),
    click.option("--bounded", is_flag=True, help="Only the bounded regions."),
    click.option("--fixed", metavar="FILE", help="Only what stays acyclic with these arcs."),
    click.option("--keep-zero-rows", is_flag=True, help="Let a zero row in, as always positive."),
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

objects = _together(
    objects_without_k,
    click.option("-k", type=click.IntRange(0), metavar="K", help="How many to choose."),
)

conditions = _together(
    click.option(
        "--where", multiple=True, metavar="C", help="Like descents=3 or 'sum<=9'; repeatable."
    ),
    click.option("--weights", metavar="FILE", help="The table whose sum --where means."),
)

hamiltonian = _together(
    click.option(
        "--hamiltonian", type=click.Choice(["cycle", "path"]), help="Seek one flip a step."
    ),
    click.option("--seconds", type=click.FloatRange(0), metavar="S", help="How long to seek."),
)

up_to_symmetry = click.option(
    "--up-to-symmetry", is_flag=True, help="Take one region or orientation from each orbit."
)
checkpointed = click.option(
    "--checkpoint", metavar="FILE", help="Save the count's progress there, and go on from it."
)

sized = _together(
    click.option(
        "--width", type=float, metavar="INCHES", help="Of the picture; default: up to 6.5."
    ),
    click.option("--font-size", type=float, metavar="POINTS", help="At least 6; default: 6 to 8."),
)


def written(formats: Sequence[str]) -> Decorator:
    default = f"Default: {formats[0]}, or as FILE's suffix says."
    return _together(
        click.option("--format", "form", type=click.Choice(formats), help=default),
        click.option("-o", "--output", metavar="FILE", help="Write FILE, whole or not at all."),
    )


def checked_format(
    form: str | None, output: str | None, argument: str, formats: Sequence[str]
) -> str:
    form = chosen_format(form, output, formats)
    spare_the_input(output, argument)
    spare_the_terminal(form, output)
    warn_of_suffix(form, output)
    return form
