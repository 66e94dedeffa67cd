"""The linear regions of ReLU networks, with their set-up, on one core unless the case says two."""

import math
import operator
import time
from functools import partial
from itertools import pairwise

import numpy as np
from measure import as_text, in_c, one_core, speed
from scipy.optimize import linprog

import graywalk as gw
from graywalk.engine.options import using

_LONG_ENOUGH = 0.3  # seconds


def network(sizes, bias=0.3, dtype=float):
    """Weights of variance 2 / inputs, and biases of this deviation."""
    rng = np.random.default_rng(0)
    layers = [
        (rng.normal(0, math.sqrt(2 / n), (m, n)), rng.normal(0, bias, m))
        for n, m in pairwise([*sizes, 1])
    ]
    return [(weights.astype(dtype), biases.astype(dtype)) for weights, biases in layers]


def in_the_cube(layers):
    return gw.linear_regions(layers, gw.box([-1] * layers[0][0].shape[1], 1))


def packed(code):
    return code.blocks(packed=True)


def rate(layers, output=packed, make=in_the_cube):
    """Regions a second. A short listing is made again and again."""
    count, start = 0, time.perf_counter()
    with one_core():
        while time.perf_counter() - start < _LONG_ENOUGH:
            count += sum(map(len, output(make(layers))))
    return count / (time.perf_counter() - start)


def bent(layers):
    """By its own clock, which leaves out starting the process and reading the weights."""
    widths = [len(biases) for _, biases in layers[:-1]]
    units = [row for layer in layers[:-1] for row in np.column_stack(layer).tolist()]
    text = as_text([[layers[0][0].shape[1], len(widths)], widths, *units])
    return in_c("bent", "", text, by_its_own_clock=True)


def by_linear_programs(layers):
    """The usual way: split by one unit after another, and keep each side that holds a ball."""
    size = layers[0][0].shape[1]

    def has_room(walls):
        rows = np.column_stack([-walls[:, :-1], np.linalg.norm(walls[:, :-1], axis=1)])
        ball = linprog(-np.eye(size + 1)[-1], rows, walls[:, -1], bounds=(None, None))
        return ball.success and ball.x[-1] > 1e-9

    def regions(walls, forms, signs, later):
        if len(signs) < len(forms):
            sides = ((s, np.vstack([walls, s * forms[len(signs)]])) for s in (1, -1))
            return sum(regions(w, forms, [*signs, s], later) for s, w in sides if has_room(w))
        if len(later) == 1:
            return 1
        following = later[0][0] * (np.array(signs) > 0) @ forms
        following[:, -1] += later[0][1]
        return regions(walls, following, [], later[1:])

    cube = np.column_stack([np.vstack([np.eye(size), -np.eye(size)]), np.ones(2 * size)])
    start = time.perf_counter()
    return regions(cube, np.column_stack(layers[0]), [], layers[1:]) / (time.perf_counter() - start)


def on_threads(layers, workers):
    code = in_the_cube(layers)
    return speed(partial(gw.map_reduce, code, len, operator.add, workers=workers))


def first_regions(layers, count, rule=None):
    with using(rule=rule):
        code = in_the_cube(layers)
    return speed(lambda: next(code.blocks(count)), count)


def cases(_):
    sized = {"2-64×6": [2, *[64] * 6], "3-64×3": [3, *[64] * 3], "4-32×3": [4, *[32] * 3]}  # noqa: RUF001
    sized |= {"5-20×3": [5, *[20] * 3], "2-32×3": [2, *[32] * 3]}  # noqa: RUF001
    for name, sizes in sized.items():
        layers = network(sizes)
        ours = partial(rate, layers)
        yield name, ours, "`bent.c`", partial(bent, layers), 0.5 if sizes[:2] == [2, 32] else 1
        usual = "the usual weights", ours, 0.3
        yield f"{name}, no biases", partial(rate, network(sizes, 0)), *usual
        yield f"{name}, single precision", partial(rate, network(sizes, dtype=np.float32)), *usual
        for output, blocks in {
            "affine_blocks": lambda code: (matrices for matrices, _ in code.affine_blocks()),
            "volume_blocks": gw.GrayCode.volume_blocks,
            "point_blocks": gw.GrayCode.point_blocks,
        }.items():
            if sizes[0] <= 3:
                target = "none" if output == "point_blocks" else 0.2
                yield (
                    f"{name}, `{output}`",
                    partial(rate, layers, blocks),
                    "the listing",
                    ours,
                    target,
                )
        if sizes[0] > 2:
            one = "one thread", partial(on_threads, layers, 1)
            yield f"{name}, two threads", partial(on_threads, layers, 2), *one, 1.7
    small = network([3, 12, 12])
    usual = "splitting by `linprog`", partial(by_linear_programs, small)
    yield "3-12-12", partial(rate, small), *usual, "none"
    image, wide = np.random.default_rng(0).random(784), network([784, 100, 100])
    near = partial(gw.linear_regions, within=gw.box(image - 0.003, image + 0.003))
    plane = "3-64×3", partial(rate, network(sized["3-64×3"])), "none"  # noqa: RUF001
    yield "784-100-100, within 0.003 of an image", partial(rate, wide, make=near), *plane
    for depth in (12, 16):
        deep = partial(first_regions, network([2, *[64] * depth]), 2_000)
        yield f"2 inputs and {depth} layers of 64", deep, *plane
    for size in (7, 8, 9):
        by_rule = partial(first_regions, network([size, 20, 20, 20]), 20_000)
        yield (
            f"{size} inputs, by corners",
            partial(by_rule, "rays"),
            "by programs",
            partial(by_rule, "tableau"),
            "none",
        )
