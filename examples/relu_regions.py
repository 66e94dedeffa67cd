"""Train a small classifier, and then answer questions about it for every input in a box.

The network is affine on each linear region. So its Lipschitz constant is its steepest slope on any
of them, its extremes are at their corners, and its decision boundary crosses each in a segment.
"""

import warnings

import numpy as np
from sklearn.datasets import make_moons
from sklearn.neural_network import MLPClassifier

import graywalk as gw

LOWER, UPPER = [-1.5, -1.0], [2.5, 1.5]


def trained():
    points, classes = make_moons(200, noise=0.15, random_state=0)
    model = MLPClassifier((16, 16), solver="lbfgs", alpha=0.3, max_iter=1_000, random_state=0)
    return model.fit(points, classes), points, classes


def pieces(model):
    """Their output is the log-odds of class 1, since the last sigmoid is left off."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the last sigmoid")
        return gw.linear_regions(model, gw.box(LOWER, UPPER))


def lipschitz_constant(code):
    return max(np.linalg.norm(slopes, 2, axis=(1, 2)).max() for slopes, _ in code.affine_blocks())


def corner_values(code):
    """For each region, its corners and the output at each."""
    for region in code:
        (slopes,), (constant,) = code.affine(region)
        corners = code.corners(region)
        yield corners, corners @ slopes + constant


def output_range(polygons):
    values = np.concatenate([values for _, values in polygons])
    return values.min(), values.max()


def decision_boundary(polygons):
    """The segment on which the output is 0, for each region that has both signs."""
    for corners, values in polygons:
        following, later = np.roll(corners, -1, axis=0), np.roll(values, -1)
        if (crosses := (values > 0) != (later > 0)).any():
            shares = values[crosses] / (values - later)[crosses]
            yield corners[crosses] + shares[:, None] * (following - corners)[crosses]


def picture(code, polygons, points, classes):
    """The colour of a region is its slope."""
    figure = gw.draw(code, "filled", color=lambda x: np.linalg.norm(code.affine(x)[0]), width=6.5)
    axes = figure.axes[0]
    for segment in decision_boundary(polygons):
        axes.plot(*segment.T, color="red", linewidth=2, solid_capstyle="round")
    colours = np.where(classes, "white", "black")
    axes.scatter(*points.T, s=9, c=colours, edgecolors="grey", linewidths=0.4, zorder=3)
    return figure


if __name__ == "__main__":
    model, points, classes = trained()
    code = pieces(model)
    polygons = list(corner_values(code))
    print(f"{code.size} linear regions")
    print(f"the Lipschitz constant is {lipschitz_constant(code):.6f}")
    print("the log-odds range from {:.6f} to {:.6f}".format(*output_range(polygons)))
    picture(code, polygons, points, classes).savefig("relu_regions.png", dpi=150)
    print("the picture is in relu_regions.png")
