"""Every order's walker has the one interface, and all that is built on it works for each."""

import itertools
from collections import Counter

import numpy as np
import pytest
import samples

import graywalk as gw
from graywalk.code.gray_code import family_of
from graywalk.engine import SLACK
from graywalk.engine.walker import Walker
from graywalk.searches.questions import one_pass
from graywalk.searches.questions.fusion import Fusion

ROWS = np.random.default_rng(0).integers(-9, 10, (11, 4))
GRID = [(k, k + 1) for k in range(9) if k % 3 < 2] + [(k, k + 3) for k in range(6)]
CODES = [
    gw.permutations(6),
    gw.permutations(7, "2413"),
    gw.permutations(7, "321", gray=False),
    gw.permutations(6, "2413:22"),
    gw.binary_trees(7),
    gw.triangulations(7),
    gw.combinations(11, 5),
    gw.product(range(3), repeat=6),
    gw.reflection_group("B4"),
    gw.regions(ROWS, gray=False),
    gw.regions([*ROWS, ROWS[0]], gray="near")[::-1],
    gw.regions(ROWS, ROWS[::-1, 0], within=gw.box([-9] * 4, 9)),
    gw.acyclic_orientations(GRID, False),
    gw.linear_extensions(GRID[3:]),
    gw.elimination_trees([(0, k) for k in range(1, 6)]),
    gw.rectangulations(6),
    gw.quotient(gw.permutations(7), "sylvester"),
]


def _next_row(walker, order):
    out = np.empty(walker.row_bytes + SLACK, np.uint8)
    return out[: walker.row_bytes].tobytes() if walker.write_rows(out, 1) else None


@pytest.mark.parametrize("code", [code for code in samples.codes() if code])
def test_each_order_gives_walkers(code):
    order = family_of(code).order
    assert isinstance(walker := order.cursor(0, False), Walker)
    assert walker.row_bytes == order.row_type.itemsize or order.dtype.hasobject
    if family_of(code).gray is True and code.size > 1:
        assert order.flip_cursor(0, False).row_bytes == 4 * (order.flip_type.width or 1)


def _hashed(row):
    value = 0
    for k in range(len(row)):
        value = (7 * value + row[k]) % 13
    return value


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.parametrize("code", CODES, ids=repr)
def test_searches_are_fused_for_every_family(code, monkeypatch):
    def folds(*call, own=Fusion._folds):
        for result, count in own(*call):
            folded.append(count)
            yield result, count

    monkeypatch.setattr(Fusion, "_folds", folds)
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 1000)
    monkeypatch.setattr("graywalk.searches.shares._TURN_SECONDS", 0)
    monkeypatch.setattr(one_pass, "_ALONE_SECONDS", 0)
    rows, form, folded = code.take(range(code.size)), family_of(code).form, []
    for workers in (1, 2):
        found = gw.distribution(code, _hashed, None, workers, on="rows")
        assert found == Counter(map(_hashed, rows.tolist()))
    assert gw.total(code, _hashed, workers=1, on="rows") == sum(map(_hashed, rows.tolist()))
    assert sum(folded) > code.size / 2
    if form.weighting == "by column":
        weights, folded = np.arange(form.width) - 2.5, []
        for workers in (1, 2):
            assert gw.total(code, None, None, workers, weights=weights) == (rows @ weights).sum()
        assert sum(folded) > code.size / 2


def _tree_walker(code):
    return family_of(code).order.tree.walker_at(0)


@pytest.mark.parametrize(
    ("code", "start"),
    [
        (gw.product(range(3), range(1), range(2), range(4), range(3)), None),
        (gw.product(range(2), range(300), range(2)), None),
        (gw.elimination_trees(["ab", "bc", "cd", "da"], gray=False), None),
        (gw.regions(ROWS[:7], gray=False), _tree_walker),
    ],
)
def test_skipping_a_subtree_is_as_walking_past_it(code, start):
    order = family_of(code).order
    start = start or (lambda _: order.cursor(0, False))
    walker, listing = start(code), []
    for _ in range(code.size):
        listing.append((walker.prefix(), _next_row(walker, order)))
    for index in range(0, code.size, 1 + code.size // 70):
        for depth in range(len(path := listing[index][0]) + 1):
            (walker := start(code)).write_rows(
                np.empty(index * walker.row_bytes + SLACK, "B"), index
            )
            rest = list(
                itertools.dropwhile(lambda x, p=path[:depth]: x[0][: len(p)] == p, listing[index:])
            )
            assert all(other[:depth] != path[:depth] for other, _ in rest)
            assert walker.skip_subtree(depth) == bool(rest)
            assert [(walker.prefix(), _next_row(walker, order)) for _ in rest] == rest


def test_an_order_that_turns_is_no_tree_of_prefixes():
    for code in (gw.permutations(4), gw.permutations(4, "231")):
        with pytest.raises(NotImplementedError, match="no tree of prefixes"):
            family_of(code).order.cursor(0, False).skip_subtree(1)
