"""The verbs that write a polytope or a picture."""

from typing import Any

import click

from graywalk.cli.flags import checked_format, hamiltonian, objects, sized, written
from graywalk.cli.inputs import only_code, walked_code
from graywalk.cli.streams import destination, suffix_of
from graywalk.code.gray_code import family_of
from graywalk.errors import InputError
from graywalk.formats.listings.reading_back import parse_object
from graywalk.pictures import drawing

_POLYTOPES = ("json", "off", "ext")
_PICTURES = (*drawing.IMAGES, "html")


@click.command()
@objects
@written(_POLYTOPES)
def polytope(
    family: str, argument: str, form: str | None, output: str | None, **options: Any
) -> None:
    """Write the polytope whose vertex i is object i, and whose edges are the flips.

    \b
    Example:
      graywalk polytope permutations 4 --congruence sylvester -o associahedron.off
    """
    from graywalk.polytopes.polytope import Polytope, export_in_pieces

    form = checked_format(form, output, argument, _POLYTOPES)
    pieces = export_in_pieces(Polytope(only_code(family, argument, options)), form)
    with destination(output) as write:
        for piece in pieces:
            write(piece.encode())


@click.command()
@objects
@click.option("--view", type=click.Choice(drawing.VIEWS), help="Default: sheet; polytope for html.")
@click.option("--start", type=click.IntRange(0), default=0, metavar="I", help="Skip I objects.")
@click.option("--limit", type=click.IntRange(1), metavar="K", help="Walk through only K objects.")
@click.option("--labels/--no-labels", default=True, help="Whether to name the objects.")
@click.option("--walk/--no-walk", default=True, help="Whether to show the order of the listing.")
@click.option("--inside", is_flag=True, help="Show a quotient with its lattice or permutahedron.")
@click.option("--viewpoint", type=float, nargs=2, metavar="E A", help="Elevation and azimuth.")
@click.option("--base", metavar="X", help="For the hasse view, the least region.")
@click.option("--equal-axes/--fill-frame", default=None, help="The scale of a plane's two axes.")
@hamiltonian
@sized
@written(_PICTURES)
def draw(
    family: str,
    argument: str,
    view: str | None,
    start: int,
    limit: int | None,
    labels: bool,
    walk: bool,
    inside: bool,
    viewpoint: tuple[float, float] | None,
    base: str | None,
    equal_axes: bool | None,
    hamiltonian: str | None,
    seconds: float | None,
    width: float | None,
    font_size: float | None,
    form: str | None,
    output: str | None,
    **options: Any,
) -> None:
    """Draw the walk. An html file is a page on which the polytope turns.

    \b
    Examples:
      graywalk draw signed-permutations 3 --view sphere -o b3.pdf
      graywalk draw triangulations 4 -o associahedron.html
    """
    if form is None and (suffix := suffix_of(output)) and suffix not in _PICTURES:
        raise InputError(f"cannot draw a .{suffix} file; use .{', .'.join(_PICTURES)}")
    form = checked_format(form, output, argument, _PICTURES)
    code = walked_code(family, argument, options, hamiltonian, seconds)
    least = None if base is None else parse_object(family_of(code), base)
    sizes = width, font_size, viewpoint
    if form == "html":
        from graywalk.pictures.page import page

        if (
            view not in (None, "polytope")
            or start
            or limit
            or inside
            or base
            or equal_axes is not None
            or hamiltonian
            or not (labels and walk)
            or any(sizes)
        ):
            raise click.UsageError("html shows the whole polytope view, and takes no other options")
        data = page(code).encode()
    else:
        code = code[start : None if limit is None else start + limit] if start or limit else code
        data = drawing.image(
            drawing.draw(
                code, view or "sheet", None, labels, inside, *sizes, walk, least, equal_axes
            ),
            form,
        )
    with destination(output) as write:
        write(data)
