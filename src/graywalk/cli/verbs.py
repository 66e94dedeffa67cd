"""The command and its verbs."""

import click

from graywalk import __version__
from graywalk.cli.listing import list_objects, sample
from graywalk.cli.questions import check, count, index, verify
from graywalk.cli.shapes import draw, polytope


@click.group(commands=[list_objects, count, sample, index, verify, polytope, draw, check])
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

    Exit status: 0 done, 1 the method does not apply or verify failed, 2 bad input or usage.
    """
