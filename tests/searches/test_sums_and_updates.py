"""Each search equals a plain loop over the objects, however it gets its values."""

import math
import os
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from multiprocessing import get_context
from operator import itemgetter

import numpy as np
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import after_a_swap, linear

import graywalk as gw
from graywalk.jobs.checkpoint_files import CheckpointFile
from graywalk.searches import shares
from graywalk.searches.jit import loops
from graywalk.searches.questions import one_pass, sums, tiles, updates

CODES = list(samples.codes())
WEIGHTED = [code for code in CODES if code._family.form.weighting]
SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 0), (0, 4), (4, 2)]


@pytest.fixture(autouse=True)
def _short_batches(monkeypatch):
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 100)
    monkeypatch.setattr(one_pass, "_PYTHON_BATCH", 7)
    monkeypatch.setattr(one_pass, "_ALONE_SECONDS", 0)
    monkeypatch.setattr(updates, "_STRETCH", 4)
    monkeypatch.setattr(tiles, "_LEVELS", 2)
    monkeypatch.setattr(tiles, "_MORE_LEVELS", 2)
    monkeypatch.setattr(tiles, "_BASES_AT_ONCE", 6)
    monkeypatch.setattr(sums, "_STRIP_LANES", 0)
    monkeypatch.setattr(sums, "SHORTEST_STRIP", 3)
    monkeypatch.setattr(shares, "_TURN_SECONDS", 0)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


def exact_sum(terms):
    terms = list(terms)
    if terms and isinstance(terms[0], list | tuple):
        return tuple(map(exact_sum, zip(*terms)))
    return math.fsum(terms) if any(isinstance(x, float) for x in terms) else sum(terms)


def as_a_loop(code, values, function, **options):
    pairs, first = list(zip(values, code, strict=True)), itemgetter(0)
    assert gw.total(code, function, **options) == exact_sum(values)
    assert gw.distribution(code, function, **options) == Counter(values)
    assert gw.smallest(code, function, 4, **options) == sorted(pairs, key=first)[:4]
    assert gw.largest(code, function, 9, **options) == sorted(pairs, key=first, reverse=True)[:9]
    chosen = [x for value, x in pairs if value]
    assert gw.find(code, function, **options) == next(iter(chosen), None)
    assert list(gw.select(code, function, **options)) == chosen
    if pairs:
        assert gw.minimum(code, function, **options) == min(pairs, key=first)
        assert gw.maximum(code, function, **options) == max(pairs, key=first)


def weights_for(code, draw):
    """Some weights, and each object's sum by the definition."""
    form, rows = code._family.form, np.asarray(code).tolist()
    lowest, count = form.values.start, len(form.values)
    if form.weighting == "by column":
        weights = draw(form.width)
        terms = [
            [np.sign(n).item() * weights[k] for k, n in enumerate(row) for _ in range(abs(n))]
            or list(0 * weights[:1])
            for row in rows
        ]
    elif form.weighting == "by entry":
        weights = draw(count)
        terms = [[weights[entry - lowest] for entry in row] for row in rows]
    else:
        weights = draw(form.width, count)
        terms = [[weights[k, entry - lowest] for k, entry in enumerate(row)] for row in rows]
    return weights, [exact_sum(np.array(own, weights.dtype).tolist()) for own in terms]


_RNG = np.random.default_rng(0)
KINDS = {
    "integers": lambda *shape: _RNG.integers(-3, 4, shape),
    "floats": lambda *shape: _RNG.normal(size=shape),
    "vectors": lambda *shape: _RNG.integers(-2, 3, (*shape, 3)) / 10,
    "huge": lambda *shape: _RNG.integers(-9, 9, shape).astype(object) * 7**50 + 1,
    "fractions": lambda *shape: _RNG.integers(-9, 9, shape) * Fraction(1, 6),
}


@pytest.mark.parametrize("code", WEIGHTED, ids=repr)
def test_weights_in_every_family(code, processes):
    """The kind of weight matters only to the kernels, so each way of sharing out takes some."""
    for part, pool, kinds in [
        (code, {"workers": 1}, KINDS),
        (code[-2::-1], {"workers": 1}, ("floats", "huge")),
        (code[-2:-42:-1], {"workers": 2}, ("integers",)),
        (code[:40], {"workers": 5}, ("vectors",)),
    ]:
        for kind, draw in KINDS.items():
            if kind in kinds and (code._family.form.width or kind != "vectors"):
                weights, values = weights_for(part, draw)
                as_a_loop(part, values, None, weights=weights, **pool)
    weights, values = weights_for(code, KINDS["floats"])
    chosen = gw.select(code, _above, weights=weights, args=(0.1,), executor=processes)
    assert list(chosen) == [x for x, value in zip(code, values) if value > 0.1]


@pytest.mark.parametrize("code", [gw.permutations(4), gw.combinations(7, 3)], ids=repr)
def test_each_search_of_weights_in_processes(code, processes):
    weights, values = weights_for(code, KINDS["floats"])
    as_a_loop(
        code, [x > 0.1 for x in values], _above, weights=weights, args=(0.1,), executor=processes
    )


def _above(total, bound):
    return total > bound


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("workers", [1, 2, 5])
def test_compiled_functions_of_sums(workers):
    for code in (gw.binary_strings(7), gw.combinations(20, 2), gw.permutations(5)[3:]):
        weights, values = weights_for(code, KINDS["floats"])
        as_a_loop(
            code, [x > 0.5 for x in values], _above, weights=weights, args=(0.5,), workers=workers
        )
        weights, values = weights_for(code, lambda *shape: _RNG.integers(-5, 5, (*shape, 2)))
        as_a_loop(
            code, [x * x + y * y for x, y in values], _square, weights=weights, workers=workers
        )


def _square(v):
    return v @ v


def test_long_and_wide_rows():
    for code in (
        gw.permutations(200)[:50],
        gw.reflection_group("E6")[:50],
        gw.combinations(40_000, 3)[-50:],
    ):
        weights, values = weights_for(code, KINDS["integers"])
        as_a_loop(code, values, None, weights=weights, workers=2)


@settings(max_examples=60)
@given(st.lists(st.floats(-1e200, 1e200), min_size=1, max_size=6))
def test_floats_of_any_sizes_do_not_drift(weights):
    code = gw.binary_strings(len(weights))
    for value, bits in gw.smallest(code, None, 64, weights=weights, workers=2):
        assert value == pytest.approx(
            math.fsum(w for w, b in zip(weights, bits) if b), rel=1e-15, abs=0
        )
    code = gw.product(weights, [0])
    assert gw.total(code, itemgetter(0), on="objects", workers=5) == math.fsum(weights)


def test_totals_of_other_things():
    code = gw.permutations(4)
    for function in (
        lambda p: Fraction(1, p[0]),
        lambda p: p[0] * 10**30,
        lambda p: Decimal(p[0]) / 4,
        lambda p: complex(p[0], 0.5) if p[0] == 4 else 1,
        lambda p: 0.5 if p[0] > 2 else 1,
        lambda p: math.inf if p[0] > 3 else 1.0,
    ):
        found, expected = gw.total(code, function), sum(map(function, code))
        assert (found, type(found)) == (expected, type(expected))
    assert gw.total(code[:0], "descents") == 0
    assert gw.total(code, ("descents", "inversions")) == (36, 72)
    assert gw.total(gw.binary_strings(8), None, weights=[2**58] * 8) == 2**58 * 4 * 256
    with pytest.raises(gw.InputError, match="NaN"):
        gw.total(code, lambda p: math.nan)


def _hashed(row, salt):
    total = 0
    for k in range(len(row)):
        total += (k + salt) ** 2 * row[k]
    return total % 5


@pytest.mark.parametrize("code", [code for code in CODES if code._family.gray], ids=repr)
def test_update_gets_each_flip_and_the_row_before_it(code):
    """The value is the row itself, so that any other row or flip would show."""
    if len(code) < 2:
        return
    rows, apply = list(map(tuple, np.asarray(code).tolist())), code._family.flip_type.apply

    def update(row, flip, value, seen):
        assert row == value
        seen.append(flip)
        return tuple(apply(row, flip))

    for part, expected, workers in ((code, rows, 1), (code[::-1], rows[::-1], 2), (code, rows, 5)):
        options = {"on": "rows", "update": update, "args": (seen := [],), "workers": workers}
        assert gw.distribution(part, lambda row, _: row, **options) == Counter(expected)
        assert gw.maximum(part, lambda row, _: row, **options)[0] == max(expected)
        assert {*seen} <= {
            tuple(f) if np.ndim(f) else f for b in part.flip_blocks() for f in b.tolist()
        }


def _after_a_near_swap(p, flip, value, table):
    return after_a_swap(p, flip[0], value, table)


def _after_a_crossing(signs, flip, value, table):
    k, _ = flip
    return value + table[k, -signs[k]] - table[k, signs[k]]


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("code", "update"),
    [
        (gw.permutations(range(5)), after_a_swap),
        (gw.linear_extensions([(0, 1), (2, 3), (0, 4)]), _after_a_near_swap),
        (gw.acyclic_orientations(SQUARE[:4] + SQUARE[5:], "near"), _after_a_crossing),
    ],
)
def test_compiled_updates(code, update, processes):
    rows = np.asarray(code).tolist()
    for size, pool in [
        (6, {"workers": 1}),
        (7, {"workers": 2}),
        (6, {"workers": 5}),
        (6, {"executor": processes}),
    ]:
        table = _RNG.integers(-3, 4, (size, size))
        values = [int(linear(row, table)) for row in rows]
        as_a_loop(code, values, linear, on="rows", update=update, args=(table,), **pool)


def _linear_in_floats(row, table):
    return sum([table[k, row[k]] for k in range(len(row))])


@pytest.mark.parametrize("is_compiled", [False, True])
def test_updated_floats_are_the_same_for_any_workers(is_compiled, request):
    if is_compiled:
        request.getfixturevalue("always_compiled")
    code, table = gw.permutations(range(5)), _RNG.normal(size=(5, 5))
    options = {"update": after_a_swap, "args": (table,)}
    (total,) = {gw.total(code, _linear_in_floats, workers=k, **options) for k in (1, 2, 5)}
    assert total == pytest.approx(24 * table.sum())
    assert gw.minimum(code, _linear_in_floats, **options) == gw.minimum(
        code, _linear_in_floats, args=(table,)
    )


def _forgetful(p, i, value, table):
    return after_a_swap(p, i, value, table) + (i == 1)


@pytest.mark.parametrize("is_compiled", [False, True])
def test_a_wrong_update_is_reported(is_compiled, request):
    if is_compiled:
        request.getfixturevalue("always_compiled")
    options = {"update": _forgetful, "args": (np.arange(25).reshape(5, 5) ** 2,)}
    for search in (gw.total, gw.minimum, gw.distribution, lambda *a, **k: list(gw.select(*a, **k))):
        with pytest.raises(gw.InputError, match=r"update gives \d+ (after the flip 1 from|at) \("):
            search(gw.permutations(range(5)), linear, **options)


@pytest.mark.parametrize(
    ("code", "options", "error", "message"),
    [
        (gw.binary_strings(3), {"weights": [1, 2]}, gw.InputError, r"shape \(3,\).*have \(2,\)"),
        (gw.permutations(2), {"weights": [1, 2]}, gw.InputError, r"shape \(2, 2\)"),
        (
            gw.binary_strings(2),
            {"weights": [1, math.nan]},
            gw.InputError,
            r"weight at \[1\] is nan",
        ),
        (gw.binary_strings(2), {"weights": [1, "2"]}, TypeError, r"weight at \[1\]"),
        (gw.binary_strings(2), {"weights": [[1], [2, 3]]}, TypeError, "a table of real numbers"),
        (gw.binary_strings(2), {"weights": [1e308] * 2}, gw.InputError, "could overflow"),
        (gw.binary_trees(2), {"weights": [1, 2]}, gw.InputError, "has no sum of weights"),
        (gw.binary_strings(1), {"weights": [1], "update": max}, gw.InputError, "leave out update"),
        (gw.binary_strings(1), {"args": [1]}, TypeError, "args must be a tuple"),
        (gw.acyclic_orientations(SQUARE, False), {"update": max}, gw.GraywalkError, "has no flips"),
    ],
)
def test_bad_arguments(code, options, error, message):
    with pytest.raises(error, match=message):
        gw.total(code, abs, **options)


@pytest.mark.usefixtures("always_compiled")
def test_new_args_are_not_compiled_again(monkeypatch):
    code, calls, compiled = gw.permutations(range(4)), [], loops._compiled
    monkeypatch.setattr(loops, "_compiled", lambda *call: calls.append(1) or compiled(*call))

    def entry(p, table, shift):
        return table[p[0]][p[1]] + shift

    for size in (4, 5, 9):
        table = _RNG.integers(0, 99, (size, size)).tolist()
        assert gw.total(code, entry, args=(table, size)) == sum(entry(p, table, size) for p in code)
    assert len(calls) == 1
    with pytest.raises(IndexError):
        gw.total(code, entry, args=([[1, 2], [3, 4]], 0))


@pytest.mark.usefixtures("always_compiled")
def test_a_function_may_change_its_args_as_in_python():
    def count(p, seen):
        seen[p[0]] += 1
        return 0

    with pytest.warns(gw.GraywalkWarning, match="plain Python"):
        gw.total(gw.permutations(3), count, args=(seen := np.zeros(4, int),))
    assert seen.tolist() == [0, 2, 2, 2]


def test_a_small_job_does_not_load_numba():
    script = "import sys, graywalk as gw\n"
    script += "print(gw.total(gw.permutations(5), sum), 'numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-W", "error", "-c", script]).split() == [
        b"1800",
        b"False",
    ]


def test_many_small_jobs_are_compiled_in_the_end(monkeypatch):
    clock, compiled, calls = iter(range(10**9)), loops._compiled, []
    monkeypatch.setattr(one_pass.time, "perf_counter", lambda: next(clock) / 1000)
    monkeypatch.setattr(loops, "_compiled", lambda *call: calls.append(1) or compiled(*call))
    totals = [(gw.total(gw.permutations(3), _hashed, args=(k,)), len(calls)) for k in range(900)]
    assert [total for total, _ in totals] == [
        sum(_hashed(p, k) for p in gw.permutations(3)) for k in range(900)
    ]
    assert (totals[9][1], totals[-1][1]) == (0, 1)


_TABLE = {1: 2}


@pytest.mark.usefixtures("always_compiled")
@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda p: p.count(1), "write that as a loop"),
        (lambda p: _TABLE.get(p[0], 0), "reads _TABLE; make that"),
        (lambda p: len(tuple(reversed(p))), "loop"),
        (lambda p: "a" if p[0] > 1 else 1, "same type|own variable"),
    ],
)
def test_the_warning_names_the_line_and_a_way(function, advice):
    line = function.__code__.co_firstlineno
    with pytest.warns(gw.GraywalkWarning, match=rf"line {line}\b.*({advice})") as told:
        gw.distribution(gw.permutations(3), function)
    assert "signature" not in str(told[0].message)


def test_select_is_lazy_and_leaves_no_thread():
    threads = threading.active_count()
    for workers in (1, 2):
        found = gw.select(gw.binary_strings(60), None, workers=workers, weights=[1] * 60)
        assert list(islice(found, 50)) == list(gw.binary_strings(60)[1:51])
        found.close()
    assert threading.active_count() == threads


def test_select_gives_the_objects_before_an_error():
    found = gw.select(gw.permutations(4), lambda p: 1 / (p[0] - 3))
    before = list(gw.permutations(4)[:8])
    assert list(islice(found, 8)) == before
    with pytest.raises(ZeroDivisionError):
        next(found)


class CrashError(Exception):
    pass


@pytest.mark.parametrize(
    "code", [gw.binary_strings(7)[::-1], gw.acyclic_orientations(SQUARE, False)]
)
def test_a_search_goes_on_from_any_save(code, tmp_path, monkeypatch):
    weights, _ = weights_for(code, KINDS["floats"])
    saves = []

    def save_and_crash(self, state):
        saves.append(None)
        if len(saves) % 3 == 0 and 0 < attempt < 400:
            self.save(state())
            raise CrashError

    monkeypatch.setattr(CheckpointFile, "save_if_due", save_and_crash)
    searches = [
        gw.total,
        gw.distribution,
        gw.minimum,
        gw.find,
        lambda *a, **k: gw.largest(*a, 5, **k),
    ]
    for number, search in enumerate(searches):
        for attempt in range(1, 400):
            try:
                options = {"workers": 1 + attempt % 3, "checkpoint": tmp_path / str(number)}
                found = search(code, None, weights=weights, **options)
                break
            except CrashError:
                continue
        attempt = 0
        assert (
            found
            == search(code, None, weights=weights)
            == search(code, None, weights=weights, **options)
        )
    assert len(saves) > 20


def test_after_a_kill(tmp_path):
    script = (
        "import sys, time, graywalk as gw\n"
        "def slow(p, names):\n"
        "    time.sleep(1e-4)\n"
        "    return p[0] * ('a' in names)\n"
        "code = gw.permutations(8)[:12_000]\n"
        "print(gw.total(code, slow, args=({'a', 'b', 'c'},), checkpoint=sys.argv[1]))\n"
    )
    command = [sys.executable, "-W", "ignore", "-c", script, path := tmp_path / "search"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, env=os.environ | {"PYTHONHASHSEED": "1"}
    ) as first:
        while not path.exists():
            time.sleep(0.01)
        empty = path.read_bytes()
        while first.poll() is None and path.read_bytes() == empty:
            time.sleep(0.01)
        first.kill()
    assert int(subprocess.check_output(command)) == sum(p[0] for p in gw.permutations(8)[:12_000])


def test_a_checkpoint_belongs_to_one_search(tmp_path):
    def shifted(shift):
        return lambda p, factor=1: p[0] * factor + shift

    code, file = gw.permutations(4), {"checkpoint": tmp_path / "c"}
    assert gw.total(code, shifted(1), **file) == gw.total(code, shifted(1), **file) == 84
    for other in (
        lambda: gw.total(code, shifted(2), **file),
        lambda: gw.total(code, shifted(1), args=(2,), **file),
        lambda: gw.total(code[1:], shifted(1), **file),
        lambda: gw.total(gw.permutations(4, "231"), shifted(1), **file),
        lambda: gw.minimum(code, shifted(1), **file),
        lambda: gw.characteristic_polynomial(gw.binary_strings(2), **file),
    ):
        with pytest.raises(gw.InputError, match="belongs to another job"):
            other()


@pytest.mark.parametrize("scale", [1, 1e-315, 1e290])
@pytest.mark.parametrize("part", [slice(None), slice(5000, 30001), slice(31000, 77, -1)])
def test_float_sums_of_long_strings_are_those_of_fsum(part, scale, monkeypatch):
    monkeypatch.undo()  # they are long, so that tiles of the real size are met
    weights = np.random.default_rng(0).normal(size=15) * scale
    code = gw.binary_strings(15)[part]
    sums = [math.fsum(row) for row in np.asarray(code) * weights]
    assert gw.distribution(code, None, weights=weights) == Counter(sums)
    assert gw.minimum(code, None, weights=weights) == (min(sums), code[sums.index(min(sums))])


def test_an_update_goes_on_with_batches_of_another_length(tmp_path, monkeypatch):
    """As after an upgrade."""
    code, table, saves = gw.permutations(range(6)), _RNG.integers(0, 99, (6, 6)), []
    options = {"update": after_a_swap, "args": (table,), "checkpoint": tmp_path / "c"}

    def save_and_crash(self, state):
        saves.append(None)
        if len(saves) == 9:
            self.save(state())
            raise CrashError

    monkeypatch.setattr(CheckpointFile, "save_if_due", save_and_crash)
    with pytest.raises(CrashError):
        gw.total(code, linear, workers=2, **options)
    monkeypatch.setattr(one_pass, "_BATCH_BYTES", 1000)
    assert gw.total(code, linear, workers=2, **options) == 120 * table.sum()


def _ends(bits, k):
    return bits[0] + bits[-1]


def _ends_and_one_more(bits, flip, value, k):
    return value + (1 - 2 * bits[flip]) * (flip in (0, len(bits) - 1, k))


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize(("n", "k"), [(8, 3), (8, 6), (11, 1), (15, 1), (15, 4)])
def test_errors_of_an_update_that_cancel_at_the_marks(n, k, is_compiled, request, monkeypatch):
    if is_compiled:
        request.getfixturevalue("always_compiled")
    monkeypatch.setattr(updates, "_STRETCH", 2**n)  # so the only marks are the ends
    monkeypatch.setattr(updates, "_STRETCH_BYTES", 2**30)
    with pytest.raises(gw.InputError, match=f"after the flip {k} from"):
        gw.total(gw.binary_strings(n), _ends, update=_ends_and_one_more, args=(k,))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_an_update_of_an_array_may_round_and_may_work_in_place(dtype, monkeypatch):
    monkeypatch.setattr(updates, "_STRETCH", 4093)
    steps = _RNG.normal(size=(9, 3)).astype(dtype)

    def moved(bits, k, position):
        position += steps[k] * (1 - 2 * bits[k])
        return position

    found = gw.total(gw.binary_strings(9), lambda bits: np.array(bits, dtype) @ steps, update=moved)
    assert found == pytest.approx(tuple(256 * steps.sum(axis=0)), abs=0.01)
