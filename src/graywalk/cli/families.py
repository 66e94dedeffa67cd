"""The table of families, and how each is made from its argument and the options."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import click

from graywalk.cli.choice import Choice, Input
from graywalk.errors import InputError, brief
from graywalk.family import Public
from graywalk.formats.listings import parse_object
from graywalk.gray_code import GrayCode, family_of


class Entry(NamedTuple):
    inputs: Callable[[str, Choice], Iterator[Input]]
    options: tuple[str, ...]
    noun: str = ""


def _sized(family: Callable[..., GrayCode], argument: str, choice: Choice) -> Iterator[Input]:
    if not re.fullmatch(r"[-+]?[0-9]+", argument.strip()):
        raise InputError(f"n must be a whole number, not {brief(argument)}")
    yield Input(partial(family, int(argument)))


def _avoiding(family: Callable[..., GrayCode], argument: str, choice: Choice) -> Iterator[Input]:
    return _sized(partial(family, avoid=choice.avoid, gray=not choice.any_order), argument, choice)


def _rectangulations(argument: str, choice: Choice) -> Iterator[Input]:
    return _sized(partial(Public("rectangulations"), generic=choice.generic), argument, choice)


def _permutrees(argument: str, choice: Choice) -> Iterator[Input]:
    yield Input(partial(Public("permutrees"), argument))


def _from_file(signed: bool | None, argument: str, choice: Choice) -> Iterator[Input]:
    """Graphs, signed or not, or arrangements if `signed` is None."""
    from graywalk.cli import files  # the readers are slow to load

    return (
        files.arrangements(argument, choice)
        if signed is None
        else files.graphs(signed, argument, choice)
    )


_QUOTIENT_OPTIONS = ("identify", "congruence")
_WORD_OPTIONS = (*_QUOTIENT_OPTIONS, "avoid", "any_order")
_GRAPH_OPTIONS = (
    *_QUOTIENT_OPTIONS,
    "any_order",
    "input_format",
    "header",
    "delimiter",
    "encoding",
    "sheet",
)
_MATRIX_OPTIONS = (*_GRAPH_OPTIONS, "decimal", "columns", "affine", "tolerance")

FAMILIES = {
    "binary-strings": Entry(partial(_sized, Public("binary_strings")), _QUOTIENT_OPTIONS),
    "permutations": Entry(partial(_avoiding, Public("permutations")), _WORD_OPTIONS),
    "signed-permutations": Entry(partial(_avoiding, Public("signed_permutations")), _WORD_OPTIONS),
    "binary-trees": Entry(partial(_sized, Public("binary_trees")), ()),
    "two-colored-trees": Entry(partial(_sized, Public("two_colored_trees")), ()),
    "triangulations": Entry(partial(_sized, Public("triangulations")), ()),
    "symmetric-triangulations": Entry(partial(_sized, Public("symmetric_triangulations")), ()),
    "rectangulations": Entry(_rectangulations, ("generic",)),
    "permutrees": Entry(_permutrees, ()),
    "regions": Entry(partial(_from_file, None), _MATRIX_OPTIONS, "arrangement"),
    "acyclic-orientations": Entry(partial(_from_file, False), _GRAPH_OPTIONS, "graph"),
    "signed-acyclic-orientations": Entry(partial(_from_file, True), _GRAPH_OPTIONS, "graph"),
}


def inputs(family: str, argument: str, options: dict[str, Any]) -> Iterator[Input]:
    choice = Choice(**options)
    for name, default in vars(Choice()).items():
        if getattr(choice, name) != default and name not in FAMILIES[family].options:
            raise click.UsageError(f"--{name.replace('_', '-')} does not apply to {family}")
    found = False
    for one in FAMILIES[family].inputs(argument, choice):
        found = True
        yield one._replace(code=partial(_chosen_quotient, one.code, choice))
    if not found:
        raise InputError(f"{argument} holds no {FAMILIES[family].noun}")


def _chosen_quotient(make: Callable[[], GrayCode], choice: Choice) -> GrayCode:
    code = make()
    if choice.congruence is None and not choice.identify:
        return code
    pairs = [[parse_object(family_of(code), end) for end in pair] for pair in choice.identify]
    return Public("quotient")(code, choice.congruence, pairs)  # type: ignore[no-any-return]


def only_code(family: str, argument: str, options: dict[str, Any]) -> GrayCode:
    first, *more = islice(inputs(family, argument, options), 2)
    if more:
        raise InputError(
            f"{argument} holds several {FAMILIES[family].noun}s, and only count and check take "
            "more than one; put one in a file of its own"
        )
    return first.code()
