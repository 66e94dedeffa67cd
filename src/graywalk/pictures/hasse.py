"""The Hasse diagram."""

from typing import Any, NamedTuple

import numpy as np

from graywalk.code.gray_code import GrayCode
from graywalk.code.lattice_methods import cover_pairs
from graywalk.code.lattice_operations import operations_of
from graywalk.errors import OTHER_VIEW, GraywalkError, InputError
from graywalk.pictures import hasse_layout
from graywalk.pictures.canvas import BLUE, GREY, VERMILLION, Canvas
from graywalk.pictures.glyphs import GLYPHS, Pen, glyph_side
from graywalk.pictures.scene import Scene, draw_step
from graywalk.polytopes.polytope import Polytope


class _Sizes(NamedTuple):
    """How the glyphs of one kind are fitted into the nodes."""

    node: float = 0.72
    """The side that a node is made for, as a share of the glyph's usual side."""
    glyph: float = 0.8
    """The side that is drawn, as a share of that."""
    clearance: float = 1.15
    """Between a node's centre and a cover that passes it, in radii."""


# A polygon is nearly round, so it can fill its node.
_SIZES = {"triangulation": _Sizes(node=0.55, glyph=1.25, clearance=1.4)}


def hasse(scene: Scene, inside: bool, base: Any) -> Canvas:
    """With `inside`, a quotient is shown in its whole lattice, with the contracted edges bold."""
    family = scene.family
    scene.paper.refuse_viewpoint("a Hasse diagram")
    if inside and family.base is family:
        raise InputError(
            "only a result of quotient() lies inside a lattice; leave out inside=True (--inside)"
        )
    shown = (
        Scene(GrayCode(family.base), bool(scene.names), scene.paper, bool(scene.walk))
        if inside
        else scene
    )
    if (listed := family.order.as_listed) is not None and inside:
        base = family.form.decode(listed.base)
    covers = _covers(shown, base)
    owner = [
        scene.objects.index(scene.whole.bottom(x)) if inside else i
        for i, x in enumerate(shown.objects)
    ]
    kind = family.form.glyph.kind
    glyph = GLYPHS.get(kind) if scene.names else None
    sizes = _SIZES.get(kind, _Sizes())
    side = glyph_side(family) * sizes.node if glyph else 0
    radius = 0.6 * side if glyph else max(0.08, shown.label_width / 2)
    if glyph:
        shown.key = []
    places = _places(shown, covers, radius, radius if glyph else 0.08, sizes.clearance)
    spots = np.column_stack([places.real, places.imag])
    canvas = shown.canvas(np.vstack([spots - radius, spots + radius]), 0.06)
    steps = {}
    for step in scene.steps:
        edges = (edge for edge in covers.tolist() if {owner[k] for k in edge} == set(step[:2]))
        i, j = next(edges, None) or map(owner.index, step[:2])
        steps[i, j] = step
        ends = spots[[i, j] if owner[i] == step.start else [j, i]]
        # Covers often cross half way.
        draw_step(canvas, step, ends, VERMILLION, 2, along=0.44 if glyph else 0.38)
    for i, j in covers.tolist():
        style = (BLUE, 4.5, 2) if owner[i] == owner[j] else (GREY, 0.8, 2)
        name = f"cover-{i}-{j}"
        canvas.line(spots[[i, j]], *style, gid=name, visible=(i, j) not in steps)
    for index, (x, at) in enumerate(zip(shown.objects, spots)):
        if glyph:
            first = shown.walk[:1] == [index]
            canvas.disc(at, radius, "white", VERMILLION if first else GREY, 1.6 if first else 0.5)
            pen = Pen(canvas, at, side * sizes.glyph)
            glyph(pen, family, x, x)
        else:
            shown.label(canvas, index, at)
    shown.write_key(canvas)
    return canvas


def _covers(scene: Scene, base: Any) -> Any:
    """Regions that are no lattice are ordered from where a walk through them begins."""
    family = scene.family
    is_ordered = operations_of(family).least_signs is not None
    is_ordered |= bool(family.gray) and family.is_lattice
    if base is None and not is_ordered:
        if family.steps is not None and scene.walk and not scene.is_own_walk:
            base = scene.objects[scene.walk[0]]
        else:
            cause = f"{family} is no lattice of regions, nor a quotient of one"
            cause = cause if family.gray else "a code in any order is no lattice"
            hint = ", and no base= (--base) is given" * (family.steps is not None)
            raise InputError(cause + hint, way_out=OTHER_VIEW)
    covers = cover_pairs(scene.whole, base)
    # From below, as in `hasse().edges`: a step between two classes is drawn on the first it finds.
    return covers[np.argsort(covers[:, 0], kind="stable")]


def _places(
    scene: Scene, covers: Any, half_width: float, half_height: float, clearance: float
) -> Any:
    """In inches. A graded poset has layers, and any other starts as its polytope's shadow."""
    heights, is_graded = hasse_layout.ranks(len(scene.objects), covers)
    places = hasse_layout.in_layers(heights, covers)
    if is_graded:
        across = 2 * half_width + 0.25
        longest = np.abs(np.diff(places.real[covers], axis=1)).max(initial=0) * across
        rise = max(2 * half_height + 0.45, 0.45 * longest)
        is_round = half_height == half_width
        for _ in range(6 * is_round):
            spread: Any = places.real * across + 1j * places.imag * rise
            if hasse_layout.clearance(spread, covers) < min(0.99, half_width * 1.05, across / 2.6):
                across, rise = across * 1.08, rise * 1.15
        return places.real * across + 1j * places.imag * rise
    try:
        shadow = hasse_layout.projected(np.array(Polytope(scene.whole).vertices, float), covers)
    except (GraywalkError, OverflowError):
        shadow = None
    if shadow is None:
        shadow = 0.8 * places.real / (np.ptp(places.real) or 1) + 1j * places.imag / heights.max()
    wanted = 0.25 / len(places) ** 0.5
    places = hasse_layout.eased(shadow, covers, wanted)
    clear = max(hasse_layout.clearance(places, covers), wanted * 0.6)
    return places * (half_width + half_height) / 2 * clearance / clear
