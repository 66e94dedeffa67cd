import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import listings

import graywalk as gw
from graywalk.code.gray_code import family_of
from graywalk.engine import SLACK, options
from graywalk.engine.even.tree import EvenTree
from graywalk.engine.output import bijections, in_lanes
from graywalk.engine.output.alphabet import Alphabet
from graywalk.engine.output.lines import Lines
from graywalk.engine.uneven.rules.catalan.rows import CatalanWalker
from graywalk.engine.uneven.rules.patterns.inactive_sites import InactiveSiteWalker, steps_of
from graywalk.engine.uneven.rules.patterns.label_walker import LabelWalker
from graywalk.engine.uneven.rules.patterns.occurrences import stages_of
from graywalk.languages.notation import parse_patterns


@given(st.lists(st.integers(2, 4), max_size=5))
def test_digits_are_the_reflected_code(radices):
    tree = EvenTree(radices)
    expected = listings.zigzag(len(radices), lambda x, k: [(*x, d) for d in range(radices[k - 1])])
    assert [tuple(tree.digits(i)) for i in range(tree.size)] == expected
    assert [tree.index(digits) for digits in expected] == list(range(tree.size))


@pytest.mark.parametrize(
    "code",
    [
        gw.permutations(11),
        gw.permutations(30),
        gw.permutations(50),
        gw.signed_permutations(7),
        gw.symmetric_triangulations(11),
        gw.symmetric_triangulations(70),
        *map(gw.binary_strings, range(15, 270, 16)),
    ],
    ids=repr,
)
def test_the_portable_path_gives_the_same_rows(code):
    family = family_of(code)
    with options.using(wide=False):
        cursor = family.order.cursor(12345, False)
    out = np.zeros(999 * family.order.width * family.order.dtype.itemsize + SLACK, np.uint8)
    cursor.write_rows(out, 999)
    assert out[:-SLACK].tobytes() == np.asarray(code[12345:][:999]).tobytes()


@pytest.mark.parametrize("n", range(9, 37))
def test_tiles_of_every_width_hold_the_rows_of_their_indices(n):
    for code in gw.permutations(n), gw.permutations(range(n)), gw.signed_permutations(n):
        for start in 0, code.size * 5 // 7:
            stretch = code[start:][:8000]
            rows = np.asarray(stretch)
            assert [stretch[k] for k in range(0, 8000, 61)] == list(map(tuple, rows[::61].tolist()))
            assert np.array_equal(np.asarray(stretch[::-1]), rows[::-1])


@pytest.mark.parametrize(
    "code", [gw.permutations(3), gw.permutations(40), gw.binary_strings(17)], ids=repr
)
def test_a_cursor_stays_inside_its_buffer(code):
    family = family_of(code)
    out = np.full(50 * family.order.width + 2 * SLACK, 77, np.uint8)
    family.order.cursor(code.size - 2, False).write_rows(out[:-SLACK], 50)
    assert (out[-SLACK:] == 77).all()
    with pytest.raises(BufferError):
        family.order.cursor(0, False).write_rows(out, 500)


@given(
    st.integers(0, 70),
    st.sampled_from([1, 9, 15, 63, 127, 300]),
    st.booleans(),
    st.sampled_from(["", " ", ", "]),
    st.sampled_from([9, 1001]),
)
def test_lines_are_the_joined_words(width, top, signed, separator, count):
    values = range(-top if signed else 0, top + 1)
    block = np.random.default_rng(0).choice(values, (count, width))
    block = block.astype(np.min_scalar_type(-top - 1))
    lines = Lines(Alphabet(list(map(str, values)), values[0]), width, separator)
    expected = "".join(separator.join(map(str, row)) + "\n" for row in block)
    assert bytes(lines.format(block)).decode() == expected


def _codes_of_width(n):
    yield from (gw.permutations(n), gw.signed_permutations(n), gw.binary_strings(n))
    yield from (gw.permutations(n, "231"), gw.signed_permutations(n, "+231"), gw.binary_trees(n))
    yield from (gw.triangulations(n), gw.symmetric_triangulations(n), gw.permutations(n, "1423"))
    yield from (gw.rectangulations(n, generic=n < 40), gw.permutrees(("nudb" * n)[:n]))
    yield gw.quotient(gw.signed_permutations(n), arcs=[(n - 1, n)] * (n > 1))
    yield gw.quotient(gw.signed_permutations(n), "cambrian:" + ("ud" * n)[: n - 1])
    lines = gw.regions([[1, 0, 0], [0, 0, 1], *([k, 1, 0] for k in range(n))])
    yield from (lines, gw.quotient(lines, identify=[lines[2:4]]))
    yield gw.acyclic_orientations([(u, v) for v in range(n) for u in range(max(0, v - 5), v)])


@pytest.mark.parametrize("n", [1, 3, 7, 15, 16, 17, 33, 65, 129])
def test_odd_widths_and_block_sizes(n):
    """Blocks agree with rows found by index. `make sanitize` runs this under AddressSanitizer."""
    for code in _codes_of_width(n):
        part = code[:333]
        rows, flips = np.asarray(part), list(part.flip_blocks(1000))
        for i in range(0, part.size, 83):
            assert rows[i].tolist() == list(family_of(code).order.row(i))
        for size in (1, 7, 61):
            assert np.array_equal(np.concatenate(list(part.blocks(size))), rows)
            assert np.array_equal(np.concatenate(list(part[::-1].blocks(size))), rows[::-1])
            assert not flips or np.array_equal(np.concatenate(list(part.flip_blocks(size))), *flips)


@pytest.mark.parametrize("room", [0, 60, 900, 1 << 19])
@pytest.mark.parametrize(
    ("family", "name", "avoid"),
    [
        (gw.signed_permutations, "sylvester", "+231"),
        (gw.permutations, "baxter", ["2[41]3", "3[41]2"]),
    ],
)
def test_a_quotient_does_not_depend_on_how_many_records_are_kept(room, family, name, avoid):
    walker = family_of(gw.quotient(family(8), name)).order.tree.walker(room=room)
    walker.start()
    expected = np.asarray(family(8, avoid))
    out = np.zeros(expected.nbytes + 8 + SLACK, np.uint8)
    assert walker.write_rows(out, len(expected) + 1) == len(expected)
    assert out[: expected.nbytes].tobytes() == expected.tobytes()


def test_memory_is_reused_only_when_nothing_refers_to_it():
    code = gw.permutations(8)
    kept = [(i, block[3:, 1:].T) for i, block in enumerate(code.blocks(10)) if i % 7 == 0]
    whole = np.asarray(code)
    assert all((view == whole[10 * i + 3 : 10 * i + 10, 1:].T).all() for i, view in kept)


def identity(n):
    return np.arange(1, n + 1, dtype=np.short)[None]


@pytest.mark.parametrize(
    "call",
    [
        lambda: in_lanes.permutree_arcs(identity(260), *np.zeros((2, 260), np.uint8)),
        lambda: in_lanes.permutree_arcs(identity(9), *np.zeros((2, 8), np.uint8)),
        lambda: in_lanes.rectangles(identity(255), False),
        lambda: in_lanes.short_search_trees(np.ones((1, 300), np.int8), False),
        lambda: bijections.search_trees(identity(2047), False),
        lambda: InactiveSiteWalker(32, True, steps_of(parse_patterns("123", True))),
        lambda: LabelWalker(64, stages_of(parse_patterns("123", False)), []),
        lambda: CatalanWalker(1 << 14, False, 0, 1),
    ],
)
def test_a_kernel_checks_its_own_capacity(call):
    with pytest.raises(BufferError):
        call()


def test_kernels_at_their_capacity():
    (arcs,) = in_lanes.permutree_arcs(identity(254), *np.zeros((2, 254), np.uint8))
    assert arcs.reshape(-1, 2).tolist() == [[v, v + 1] for v in range(1, 254)]
    assert bijections.search_trees(identity(2046), False).tolist() == [list(range(2046))]


@pytest.mark.parametrize("n", [3, 9, 12, 16, 17, 31, 34])
def test_both_builds_make_the_same_rows_from_other_rows(n):
    def rows(wide):
        with options.using(wide=wide):
            codes = [
                *(gw.permutations(n), gw.triangulations(n), gw.symmetric_triangulations(n)),
                *(gw.two_colored_trees(n), gw.permutrees(("nudb" * n)[:n])),
                *(gw.rectangulations(n), gw.rectangulations(n, generic=True)),
                *(gw.combinations(2 * n, n), gw.combinations(10 * n, 3)),
                gw.multiset_permutations([k % 3 for k in range(n)]),
            ]
            return [(code, np.concatenate(list(code[:1500].blocks(333)))) for code in codes]

    for (code, wide), (_, portable) in zip(rows(True), rows(False)):
        assert np.array_equal(wide, portable), code
        for i in range(0, len(wide), 211):
            assert wide[i].tolist() == list(family_of(code).order.row(i)), code
