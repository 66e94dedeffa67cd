"""Make a family's codes from its argument and the options."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import click

from graywalk import catalogue
from graywalk.cli.choice import Choice, Input
from graywalk.code.gray_code import GrayCode, family_of
from graywalk.errors import InputError, NotSupersolvableError, NotZigzagError, brief
from graywalk.formats.listings.reading_back import parse_object
from graywalk.public import Public

FAMILIES = {name.replace("_", "-"): e for name, e in catalogue.FAMILIES.items() if e.argument}
_FILE_OPTIONS = ("input_format", "header", "delimiter", "encoding", "sheet")
_OPTIONS_OF_ARGUMENTS = {
    "arrangement": (*_FILE_OPTIONS, "decimal", "columns", "affine", "tolerance", "keep_zero_rows"),
    "graph": _FILE_OPTIONS,
    "signed graph": _FILE_OPTIONS,
    "relations": _FILE_OPTIONS,
    "network": ("input_format", "encoding"),
    "hypergraph": ("input_format", "header", "delimiter", "encoding"),
}
_READ_LATER = ("identify", "congruence", "within", "box", "closed", "fixed")


def noun(family: str) -> str:
    kind = FAMILIES[family].argument.split()[-1]
    return "graph" if kind == "relations" else kind


def inputs(family: str, argument: str, options: dict[str, Any]) -> Iterator[Input]:
    choice, (_, kind, own, _) = Choice(**options), FAMILIES[family]
    given = {k: v for k, v in vars(choice).items() if v != getattr(Choice(), k)}
    for name in given:
        if name not in (*own, "where", "weights", *_OPTIONS_OF_ARGUMENTS.get(kind, ())):
            flag = "-k" if name == "k" else f"--{name.replace('_', '-')}"
            raise click.UsageError(f"{flag} does not apply to {family}")
    if "k" in own and choice.k is None:
        raise click.UsageError(f"{family} needs -k K, the number of values to choose")
    if "lower" in own and choice.parts is None:
        raise click.UsageError(f"{family} needs --parts K, the length of a row")
    if choice.weights == argument == "-":
        raise InputError("only one of the files can be standard input")
    keywords = {name: given[name] for name in own if name in given and name not in _READ_LATER}
    if keywords.pop("any_order", False):
        keywords["gray"] = False
    if keywords.pop("near", False):
        if choice.any_order:
            raise click.UsageError("--near and --any-order are two orders; give one")
        keywords["gray"] = "near"
    make, one = partial(Public(family.replace("-", "_")), **keywords), None
    for one in _unquotiented(make, kind, argument, choice):
        one = one._replace(code=partial(_chosen_quotient, one.code, choice))
        if choice.where or choice.weights is not None:
            from graywalk.cli.conditions import meeting

            one = Input(partial(meeting, one.code, choice), None, one.account)
        yield one
    if one is None:
        raise InputError(f"{argument} holds no {noun(family)}")


def _unquotiented(make: Any, kind: str, argument: str, choice: Choice) -> Iterator[Input]:
    if kind in _OPTIONS_OF_ARGUMENTS:
        from graywalk.cli import files  # the readers are slow to load

        if kind == "arrangement":
            return files.arrangements(make, argument, choice)
        if kind == "network":
            return files.network(make, argument, choice)
        if kind == "relations":
            return files.relations(make, argument, choice)
        if kind == "hypergraph":
            return files.hypergraph(make, argument, choice)
        return files.graphs(make, kind == "signed graph", argument, choice)
    if kind == "n" and not re.fullmatch(r"[-+]?[0-9]+", argument.strip()):
        raise InputError(f"n must be a whole number, not {brief(argument)}")
    return iter([Input(partial(make, int(argument) if kind == "n" else argument))])


def _chosen_quotient(make: Callable[[], GrayCode], choice: Choice) -> GrayCode:
    code = make()
    if choice.congruence is None and not choice.identify:
        return code
    pairs = [[parse_object(family_of(code), end) for end in pair] for pair in choice.identify]
    return Public("quotient")(code, choice.congruence, pairs)  # type: ignore[no-any-return]


def in_any_order(family: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options for a question that does not depend on the order."""
    is_needed = "near" in FAMILIES[family].options and not options["near"]
    return options | {"any_order": True} if is_needed else options


def only_code(family: str, argument: str, options: dict[str, Any]) -> GrayCode:
    first, *more = islice(inputs(family, argument, options), 2)
    if more:
        raise InputError(
            f"{argument} holds several {noun(family)}s, and only count and check take "
            "more than one; put one in a file of its own"
        )
    return first.code()


def without_its_order(family: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options for a question about the flip graph, which any input has."""
    may_lack_one = "any_order" in FAMILIES[family].options and not options["near"]
    return options | {"any_order": True} if may_lack_one else options


def walked_code(
    family: str, argument: str, options: dict[str, Any], kind: str | None, seconds: float | None
) -> GrayCode:
    """With `kind`, a Hamiltonian cycle or path. The family's own order is tried first."""
    if kind is None:
        if seconds is not None:
            raise click.UsageError("--seconds goes with --hamiltonian")
        return only_code(family, argument, options)
    is_read_once = argument == "-" or "-" in (options.get("weights"), options["within"])
    try:
        first = without_its_order(family, options) if is_read_once else options
        code = only_code(family, argument, first)
    except (NotSupersolvableError, NotZigzagError):
        if is_read_once:
            raise
        code = only_code(family, argument, without_its_order(family, options))
    return Public(f"hamiltonian_{kind}")(code, seconds)  # type: ignore[no-any-return]
