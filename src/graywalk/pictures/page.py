"""A page on which the polytope turns. It holds all that it needs, and asks for nothing more."""

import json
from importlib.resources import files

import numpy as np

from graywalk import limits
from graywalk.code.gray_code import GrayCode, family_of, rows_of
from graywalk.pictures.labels import full_name
from graywalk.polytopes.polytope import polytope
from graywalk.public import public


@public
def page(code: GrayCode) -> str:
    """A web page on which you can turn a code's polytope, point at its vertices and play the walk.

    Args:
        code: A code whose polytope has at most three dimensions.

    Returns:
        The text of one HTML file, which works offline.

    Raises:
        InputError: If the code has no such polytope.
        LimitError: If it has more than 5,000 objects.

    >>> import graywalk as gw
    >>> page(gw.permutations(4)).splitlines()[0]
    '<!doctype html>'
    """
    solid, family = polytope(code), family_of(code)
    limits.PAGE_OBJECTS.check_code(code, "a page")
    points = solid.projected()
    points -= points.mean(axis=0)
    if solid.dimension < 3:
        points = points @ np.linalg.svd(points)[2].T
    data = {
        "title": str(family),
        "points": (points / (np.linalg.norm(points, axis=1).max() or 1)).round(5).tolist(),
        "edges": solid.edges,
        "faces": solid.faces,
        "solid": solid.dimension == 3,
        "names": [full_name(family, row) for row in rows_of(code).tolist()],
        "walks": family.gray,
    }
    template = files("graywalk.pictures").joinpath("page.html").read_text("utf-8")
    # Without a "<", no name can end the script element or open a comment in it.
    return template.replace("DATA", json.dumps(data).replace("<", "\\u003c"))
