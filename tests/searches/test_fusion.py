"""Folds between the batches of a search change no answer."""

import math
from collections import Counter
from operator import itemgetter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import after_a_swap, linear

import graywalk as gw
from graywalk.engine import options
from graywalk.searches import batches, shares
from graywalk.searches.questions import one_pass, reducers, sums, tiles, updates

pytestmark = pytest.mark.usefixtures("always_compiled")

_RNG = np.random.default_rng(0)
CODES = [
    gw.binary_strings(9),
    gw.binary_strings(80)[2**70 - 200 : 2**70 + 200],
    gw.acyclic_orientations([(0, 1), (1, 2), (0, 2), *((2, k) for k in range(3, 9))]),
    gw.regions(gw.named_arrangement("B4")),
    gw.reflection_group("F4")[:500],
    gw.combinations(11, 5),
    gw.permutations(6)[:500],
    gw.multiset_permutations("aabbccc"),
]


@pytest.fixture(autouse=True)
def _short_strips(monkeypatch):
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 100)
    monkeypatch.setattr(sums, "_STRIP_LANES", 0)
    monkeypatch.setattr(sums, "SHORTEST_STRIP", 5)
    monkeypatch.setattr(batches, "_STRIP_BYTES", 0)
    monkeypatch.setattr(batches, "SHORTEST_STRIP", 5)
    monkeypatch.setattr(updates, "_STRETCH", 5)
    monkeypatch.setattr(tiles, "_LEVELS", 3)
    monkeypatch.setattr(tiles, "_MORE_LEVELS", 2)
    monkeypatch.setattr(tiles, "_BASES_AT_ONCE", 6)


def with_sums(code, draw):
    """Some weights, and each object's sum by the definition."""
    form, rows = code._family.form, np.asarray(code).astype(int)
    entries, places = rows - form.values.start, np.arange(form.width)
    if form.weighting == "by column":
        terms = rows * (weights := draw(form.width))
    elif form.weighting == "by entry":
        terms = (weights := draw(len(form.values)))[entries]
    else:
        terms = (weights := draw((form.width, len(form.values))))[places, entries]
    return weights, list(map(math.fsum if weights.dtype == float else sum, terms.tolist()))


def integers(shape):
    return _RNG.integers(-3, 4, shape)


def floats(shape):
    return _RNG.normal(size=shape)


def is_rare(total):
    return 4 < total < 6


def rounded_excess(total):
    return int(max(total - 3, 0))


def excess(total):
    return max(total - 3.0, 0.0) / 3


def agrees(code, function, inputs, **options):
    values = [function(x, *options.get("args", ())) for x in inputs] if function else inputs
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    pairs, first = list(zip(values, code, strict=True)), itemgetter(0)
    exact = math.fsum(values) if isinstance(values[0], float) else sum(values)
    assert repr(gw.total(code, function, **options)) == repr(exact)
    found = gw.distribution(code, function, **options)
    assert found == Counter(values) and set(map(type, found)) == set(map(type, values))
    assert gw.minimum(code, function, **options) == min(pairs, key=first)
    assert gw.maximum(code, function, **options) == max(pairs, key=first)
    assert gw.smallest(code, function, 3, **options) == sorted(pairs, key=first)[:3]
    assert gw.largest(code, function, 20, **options) == sorted(pairs, key=first, reverse=True)[:20]
    chosen = [x for value, x in pairs if value]
    assert gw.find(code, function, **options) == next(iter(chosen), None)
    assert list(gw.select(code, function, **options)) == chosen


@pytest.mark.filterwarnings("error")
@settings(max_examples=150)
@given(
    st.sampled_from(CODES),
    st.tuples(st.integers(0, 100), st.integers(101, 600), st.sampled_from([1, -1])),
    st.sampled_from([integers, floats]),
    st.sampled_from([None, is_rare, rounded_excess, excess]),
    st.sampled_from([(1, True), (1, False), (2, True), (5, True)]),
)
def test_each_search_equals_a_loop(code, part, draw, function, how):
    (start, stop, way), (workers, wide) = part, how
    code = code[start:stop][::way]
    weights, totals = with_sums(code, draw)
    with options.using(wide=wide):
        agrees(code, function, totals, weights=weights, workers=workers)


def after_a_far_swap(p, flip, value, table):
    i, j = flip
    return value + table[i, p[j]] + table[j, p[i]] - table[i, p[i]] - table[j, p[j]]


def after_a_bit(bits, k, value, table):
    return value + table[k, 1 - bits[k]] - table[k, bits[k]]


UPDATED = [
    (gw.permutations(range(6)), after_a_swap),
    (gw.multiset_permutations("aabbccc"), after_a_far_swap),
    (gw.binary_strings(9), after_a_bit),
]


@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(
    st.sampled_from(UPDATED),
    st.tuples(st.integers(0, 100), st.integers(101, 800), st.sampled_from([1, -1])),
    st.booleans(),
    st.sampled_from([1, 1, 2, 5]),
)
def test_functions_and_updates_equal_a_loop(case, part, is_updated, workers):
    (code, update), (start, stop, way) = case, part
    code, table = code[start:stop][::way], integers((9, 9))
    options = {"update": update if is_updated else None, "args": (table,), "workers": workers}
    agrees(code, linear, np.asarray(code).tolist(), on="rows", **options)


@pytest.mark.parametrize(("code", "update"), UPDATED)
def test_updated_floats_are_the_same_in_folds_and_batches(code, update, monkeypatch):
    options = {"on": "rows", "update": update, "args": (floats((9, 9)),)}
    totals = {gw.total(code, linear, workers=workers, **options) for workers in (1, 2, 5)}
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 10**6)
    assert totals == {gw.total(code, linear, workers=1, **options)}


@pytest.mark.parametrize("draw", [integers, floats])
def test_an_update_that_is_wrong_inside_a_fold(draw):
    def update(bits, k, value, table):
        return after_a_bit(bits, k, value, table) + (k == 5 and bits[0] == 1)

    with pytest.raises(gw.InputError, match="after the flip 5 from"):
        gw.total(gw.binary_strings(9), linear, update=update, args=(draw((9, 9)),), workers=1)


@pytest.mark.parametrize(
    ("code", "how"),
    [
        *((code, {"weights": 0 * with_sums(code, integers)[0]}) for code in CODES),
        *((code, {"update": update}) for code, update in UPDATED),
        *((code, {}) for code, _ in UPDATED),
    ],
)
@pytest.mark.parametrize("search", [gw.total, gw.distribution, gw.maximum, gw.find])
def test_most_objects_are_in_no_batch(code, how, search, monkeypatch):
    lengths, of_batch = [], reducers.Reducer.of_batch
    monkeypatch.setattr(
        reducers.Reducer,
        "of_batch",
        lambda self, batch: lengths.append(len(batch)) or of_batch(self, batch),
    )
    if "weights" in how:
        search(code, is_rare, workers=1, **how)
    else:
        search(code, linear, on="rows", args=(np.zeros((9, 9), int),), workers=1, **how)
    assert 0 < sum(lengths) < code.size / 10


def _power(total):
    return 2**total


def _reciprocal(total):
    return 1 / (total - 300)


def _product(total):
    return 1e307 * total


def test_a_strip_that_needs_python():
    code, weights = gw.binary_strings(9), 2 ** np.arange(9)
    totals = (np.asarray(code) @ weights).tolist()
    with pytest.raises(ZeroDivisionError):
        gw.total(code, _reciprocal, weights=weights, workers=1)
    found = []
    with pytest.raises(ZeroDivisionError):
        found.extend(gw.select(code, _reciprocal, weights=weights, workers=1))
    assert found == list(code[: totals.index(300)])
    assert gw.total(code, _product, weights=weights, workers=1) == math.inf
    with pytest.raises(gw.InputError, match="NaN"):
        gw.minimum(code, lambda s: _product(s) - _product(s), weights=weights, workers=1)


@pytest.mark.filterwarnings("ignore:.*plain Python")
@pytest.mark.parametrize("function", [_power, lambda s: -(2**63) + s])
def test_values_at_and_past_64_bits(function):
    code, weights = gw.binary_strings(8), 2 ** np.arange(8)
    agrees(code, function, (np.asarray(code) @ weights).tolist(), weights=weights, workers=1)


@pytest.mark.parametrize("which", [137, 138, 300])
def test_a_total_notices_one_value_that_has_wrapped(which):
    def function(total, which):
        return (total == which) * 3**30 * 5**10 + total

    with pytest.warns(gw.GraywalkWarning, match="overflowed"):
        found = gw.total(CODES[0], function, weights=2 ** np.arange(9), args=(which,), workers=1)
    assert found == 3**30 * 5**10 + sum(range(512))


@pytest.mark.filterwarnings("error")
def test_a_function_that_changes_its_vector():
    def spoiling(v):
        v[0] += 1
        return v[0] * v[1]

    code, weights = gw.binary_strings(8), integers((8, 2))
    values = [(x + 1) * y for x, y in (np.asarray(code) @ weights).tolist()]
    assert gw.distribution(code, spoiling, weights=weights, workers=1) == Counter(values)
    assert gw.maximum(code, spoiling, weights=weights, workers=1)[0] == max(values)


@pytest.mark.parametrize("function", [None, is_rare])
def test_ctrl_c_inside_a_fold(function, monkeypatch):
    bases = tiles.Tiles._bases

    def interrupted(self, which):
        yield next(bases(self, which))
        raise KeyboardInterrupt

    monkeypatch.setattr(tiles.Tiles, "_bases", interrupted)
    with pytest.raises(KeyboardInterrupt):
        gw.total(CODES[0], function, weights=integers(9), workers=1)


def test_the_usual_lengths(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(shares, "_TURN_SECONDS", 0.001)
    weights = _RNG.integers(-99, 99, 24)
    subsets = np.zeros(2 * 99 * 24, np.int64)
    subsets[len(subsets) // 2] = 1
    for weight in weights:
        subsets += np.roll(subsets, weight)
    expected = {k - len(subsets) // 2: count for k, count in enumerate(subsets.tolist()) if count}
    for code, workers in ((gw.binary_strings(24), 1), (gw.binary_strings(24)[::-1], 3)):
        assert gw.distribution(code, None, weights=weights, workers=workers) == expected
        assert gw.total(code, None, weights=weights, workers=workers) == 2**23 * weights.sum()
