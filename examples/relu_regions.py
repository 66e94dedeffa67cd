"""All linear regions of a ReLU network inside a box, each with its affine map.

The units of the first layer cut the box into regions. On each, the next layer is an affine function
of the input, so its units are hyperplanes again, and cut that region further.
"""

import time
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog

import graywalk as gw


def random_network(sizes, seed=0):
    rng = np.random.default_rng(seed)
    return [(rng.normal(size=(m, n)), rng.normal(size=m)) for n, m in pairwise(sizes)]


NETWORK = random_network([3, 12, 12, 2])


def run(network, x):
    for weights, biases in network[:-1]:
        x = np.maximum(weights @ x + biases, 0)
    return network[-1][0] @ x + network[-1][1]


def after(layer, signs, matrix, shift):
    """The next layer's map, where the units with these signs had the map `matrix @ x + shift`."""
    weights = layer[0] * (np.array(signs) > 0)
    return weights @ matrix, weights @ shift + layer[1]


def unit_box(dimension):
    cube = gw.box([-1] * dimension, 1)
    return np.array(cube.normals, float), np.array(cube.offsets, float)


def linear_regions(network=NETWORK):
    """Yield the signs of all hidden units, a point with them, and the matrix and shift there."""

    def split(layers, signs_so_far, polyhedron, matrix, shift):
        code = gw.regions(matrix, -shift, gray=False, within=polyhedron, zero_rows="keep")
        details = code.point_blocks() if len(layers) == 1 else code.wall_blocks()
        for signs, detail in zip(code, (row for block in details for row in block)):
            pattern, new_map = signs_so_far + signs, after(layers[0], signs, matrix, shift)
            if len(layers) == 1:
                yield pattern, detail, *new_map
                continue
            inward = np.array(signs)[detail]  # a region is where its walls have its signs
            normals = np.vstack([polyhedron[0], inward[:, None] * matrix[detail]])
            offsets = np.concatenate([polyhedron[1], -inward * shift[detail]])
            yield from split(layers[1:], pattern, (normals, offsets), *new_map)

    return split(network[1:], (), unit_box(network[0][0].shape[1]), *network[0])


def by_linear_programs(network=NETWORK):
    """The usual way: split by one unit after another, and keep each side that holds a ball."""

    def has_room(normals, offsets):
        goal = -np.eye(normals.shape[1] + 1)[-1]
        rows = np.column_stack([-normals, np.linalg.norm(normals, axis=1)])
        ball = linprog(goal, rows, -offsets, bounds=(None, None))
        return ball.success and ball.x[-1] > 1e-9

    cells = [((), *unit_box(network[0][0].shape[1]), *network[0])]
    for layer in network[1:]:
        units = layer[0].shape[1]
        for unit in range(units):
            sides = [
                (
                    (*signs, s),
                    np.vstack([rows, s * matrix[unit]]),
                    np.r_[offsets, -s * shift[unit]],
                    matrix,
                    shift,
                )
                for signs, rows, offsets, matrix, shift in cells
                for s in (1, -1)
            ]
            cells = [side for side in sides if has_room(*side[1:3])]
        cells = [(*cell[:3], *after(layer, cell[0][-units:], *cell[3:])) for cell in cells]
    return [cell[0] for cell in cells]


if __name__ == "__main__":
    for name, way in (("graywalk", linear_regions), ("linear programs", by_linear_programs)):
        start = time.perf_counter()
        print(f"{name}: {len(list(way()))} regions in {time.perf_counter() - start:.2f} s")
