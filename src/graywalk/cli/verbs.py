"""The command and its verbs."""

import click

from graywalk import __version__
from graywalk.cli.inputs import FAMILIES
from graywalk.cli.listing import list_objects, sample
from graywalk.cli.questions import check, count, distribution, index, verify
from graywalk.cli.shapes import draw, polytope

_ARGUMENTS = {"n": "a number", "word": "a word", "type": "a type, like D5 or A2xH3"}
_ARGUMENTS["arrangement"] = "a file of normals, or a name like shi:4 or D5"
_FAMILIES = "\b\nFAMILY and its ARG, where a file may be - for standard input:\n" + "\n".join(
    f"  {name:28} {_ARGUMENTS.get(entry.argument, f'a file: {entry.argument}')}"
    for name, entry in FAMILIES.items()
)
_VERBS = [list_objects, count, sample, index, verify, distribution, polytope, draw, check]


@click.group(commands=_VERBS, epilog=_FAMILIES)
@click.version_option(__version__, prog_name="graywalk")
def cli() -> None:
    """List combinatorial objects so that each differs from the last by one flip.

    \b
    graywalk VERB FAMILY ARG [OPTIONS]

    \b
    Examples:
      graywalk list permutations 4
      graywalk list signed-permutations 3 --avoid +231
      graywalk count permutations 4 --identify 2314 2134
      graywalk list regions normals.csv --format npy -o regions.npy
      graywalk count acyclic-orientations graphs.g6
      graywalk check regions normals.csv

    Exit status: 0 done, 1 the method does not apply or verify failed, 2 bad input or usage.
    """
