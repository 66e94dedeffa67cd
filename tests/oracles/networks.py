"""The linear regions of a network, by splitting in fractions, with Fourier-Motzkin elimination.

A form is a tuple of slopes and then a constant. A layer is (W, b) or (W, b, slope).
"""

from fractions import Fraction
from itertools import product


def exact(x):
    return Fraction(x.item() if hasattr(x, "item") else x)


def normalised(form):
    lead = next((abs(x) for x in form if x), 1)
    return tuple(x / lead for x in form)


def has_point(forms):
    """Whether they are all positive somewhere."""
    forms = set(map(normalised, forms))
    while forms and len(next(iter(forms))) > 2:
        rising, falling = [f for f in forms if f[0] > 0], [f for f in forms if f[0] < 0]
        sums = ([a + b for a, b in zip(f[1:], g[1:])] for f, g in product(rising, falling))
        forms = {f[1:] for f in forms if not f[0]} | set(map(normalised, sums))
    if any(f[-1] <= 0 for f in forms if not any(f[:-1])):
        return False
    above, below = ([f[1] for f in forms if len(f) == 2 and f[0] == side] for side in (1, -1))
    return not (above and below) or min(above) + min(below) > 0


def box_forms(lower, upper):
    forms = []
    for k, bounds in enumerate(zip(lower, upper)):
        for sign, bound in zip((1, -1), bounds):
            if abs(bound) != float("inf"):
                slopes = (Fraction(sign * (j == k)) for j in range(len(lower)))
                forms.append((*slopes, -sign * exact(bound)))
    return forms


def applied(layer, inputs):
    columns = range(len(inputs[0]))
    sums = [
        [sum(exact(w) * f[k] for w, f in zip(row, inputs)) for k in columns] for row in layer[0]
    ]
    return [(*form[:-1], form[-1] + exact(b)) for form, b in zip(sums, layer[1])]


def rectified(layer, forms, signs):
    slope = exact(layer[2]) if len(layer) > 2 else 0
    return [tuple(x * (1 if s > 0 else slope) for x in form) for form, s in zip(forms, signs)]


def regions(network, polyhedron):
    """A dict from each pattern, in order, to its units' forms and then its output's."""
    size = len(network[0][0][0])
    found = {}

    def enter(number, inputs, walls, pattern, earlier):
        forms = applied(network[number], inputs)
        if number == len(network) - 1:
            found[pattern] = earlier, forms
        else:
            split(number, forms, (), walls, pattern, earlier + forms)

    def split(number, forms, signs, walls, pattern, earlier):
        if len(signs) == len(forms):
            inputs = rectified(network[number], forms, signs)
            return enter(number + 1, inputs, walls, pattern + signs, earlier)
        form = forms[len(signs)]
        sides = {s: tuple(s * x for x in form) for s in (1, -1)}
        sides = {s: side for s, side in sides.items() if has_point([*walls, side])}
        for sign in sides or [-1]:
            more = [sides[sign]] if len(sides) == 2 else []
            split(number, forms, (*signs, sign), walls + more, pattern, earlier)

    if has_point(polyhedron):
        identity = [tuple(Fraction(j == k) for j in range(size + 1)) for k in range(size)]
        enter(0, identity, list(polyhedron), (), [])
    return found


def inward(pattern, forms):
    """Those that are not 0, turned to be positive on the region, by their units."""
    return {
        k: normalised([s * x for x in f]) for k, (s, f) in enumerate(zip(pattern, forms)) if any(f)
    }


def walls(pattern, forms, polyhedron):
    """The first unit of each facet that is not the polyhedron's."""
    sides, found = inward(pattern, forms), []
    for unit, form in sides.items():
        others = [f for f in [*sides.values(), *map(normalised, polyhedron)] if f != form]
        is_first = unit == min(k for k, f in sides.items() if f == form)
        is_inner = form not in map(normalised, polyhedron)
        if is_first and is_inner and has_point([*others, tuple(-x for x in form)]):
            found.append(unit)
    return tuple(found)


def share_a_facet(first, second, polyhedron):
    """Of two regions' `inward` forms: one hyperplane parts them, and the rest leave room on it."""
    own, other = set(first.values()), set(second.values())
    opposed = [f for f in own if tuple(-x for x in f) in other]
    if len(opposed) != 1:
        return False
    rest = [*(own | other) - {opposed[0], tuple(-x for x in opposed[0])}, *polyhedron]
    return all(has_point([*rest, tuple(s * x for x in opposed[0])]) for s in (1, -1))


def forward(network, point):
    """The pattern at a point, and the output."""
    values, pattern = [(exact(x),) for x in point], ()
    for layer in network[:-1]:
        values = applied(layer, values)
        signs = tuple(1 if value > 0 else -1 for (value,) in values)
        values, pattern = rectified(layer, values, signs), pattern + signs
    return pattern, [value for (value,) in applied(network[-1], values)]
