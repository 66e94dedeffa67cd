"""Every output of every family and mode agrees with every other."""

import json
import pickle
import sys
import threading
from collections import Counter
from contextlib import nullcontext
from functools import partial
from itertools import chain, pairwise, product

import numpy as np
import pytest
from samples import codes

import graywalk as gw
from graywalk.code import gray_code
from graywalk.code.gray_code import crossings_of, family_of
from graywalk.formats.listings.reading_back import batches, parse_object
from graywalk.formats.listings.writing import (
    FORMATS,
    encoded_objects,
    flip_encoder,
    object_encoder,
    step_encoder,
)
from graywalk.searches.verification import verify

pytestmark = pytest.mark.parametrize("code", list(codes()), ids=repr)


def written(encoder, blocks):
    return encoder.opening + b"".join(bytes(encoder.encode(block)) for block in blocks)


def numbers(flip):
    return list(chain(*map(numbers, flip))) if isinstance(flip, tuple) else [flip]


def rows_of(blocks):
    return [row for block in blocks for row in block.tolist()]


def slices(code):
    size = code.size
    return [slice(None), slice(None, None, -1), slice(size // 3, -1), slice(size // 2, 0, -1)]


def test_objects_indices_and_slices(code):
    objects = list(code)
    assert len(set(objects)) == len(objects) == code.size
    assert [code[i] for i in range(code.size)] == objects
    assert list(reversed(code)) == objects[::-1]
    for cut in slices(code):
        part = code[cut]
        assert list(part) == objects[cut]
        assert [part.index(x) for x in objects[cut]] == list(range(part.size))
        assert [(x in part, part.count(x)) for x in objects] == [
            (x in objects[cut], objects[cut].count(x)) for x in objects
        ]
    assert list(chain(*(code.part(k, 3) for k in range(3)))) == objects
    assert set(code.sample(9, seed=1)) <= set(objects) and (*objects[0], 0) not in code


def test_blocks(code):
    rows = np.asarray(code)
    assert list(map(family_of(code).form.decode, rows.tolist())) == list(code)
    for cut in slices(code):
        for size in (None, 1, 7):
            blocks = list(code[cut].blocks(size))
            assert rows_of(blocks) == rows[cut].tolist()
            assert all(len(block) == size for block in blocks[:-1])
        if (regions := family_of(code).regions) is not None:
            packed = np.packbits(regions.signs(rows[cut]) < 0, axis=1, bitorder="little")
            assert rows_of(code[cut].blocks(5, packed=True)) == packed.tolist()


def check_near_flips(code, graph):
    assert code.is_cyclic == graph.has_edge(code[-1], code[0])
    for part in map(code.__getitem__, slices(code)):
        rows, flips = np.asarray(part), list(part.flips())
        copies = np.abs(np.asarray(code).T.astype(int) @ np.asarray(code)) == code.size
        changed = [np.flatnonzero(x != y) for x, y in pairwise(rows)]
        if family_of(code).regions:
            assert flips == [tuple(sorted({*copies.argmax(axis=0)[at]})) for at in changed]
        crossings = [[row, int(k == len(flip))] for flip in flips for k, row in enumerate(flip, 1)]
        assert rows_of(part.flip_blocks(3)) == rows_of(part.flip_blocks()) == crossings
        text = written(step_encoder(family_of(code), "jsonl", 0), crossings_of(part))
        assert [tuple(json.loads(line)) for line in text.splitlines()] == flips


def test_flips(code):
    family = family_of(code)
    if not family.gray:
        with pytest.raises(gw.GraywalkError, match="no flips"):
            code.flips()
        return
    graph = code.graph()
    if family.gray == "near":
        return check_near_flips(code, graph)
    assert all(graph.has_edge(x, y) for x, y in pairwise(code))
    assert code.is_cyclic == graph.has_edge(code[-1], code[0])
    for cut in slices(code):
        part = code[cut]
        flips, rows = list(part.flips()), rows_of(part.flip_blocks(4))
        assert len(flips) == len(rows) == max(0, part.size - 1)
        assert flips == [next(part[i : i + 2].flips()) for i in range(len(flips))]
        assert [set(numbers(flip)) for flip in flips] == [set(np.ravel(row)) for row in rows]
        text = written(flip_encoder(family, "jsonl", 0), part.flip_blocks())
        assert list(map(json.loads, text.splitlines())) == rows


def test_each_flip_makes_the_next_row(code):
    family = family_of(code)
    for part in map(code.__getitem__, slices(code) if family.gray else ()):
        rows = np.asarray(part).tolist()
        made = rows[:1]
        row = rows[0] if rows else None
        for flip in rows_of(part.flip_blocks()):
            row = list(family.flip_type.apply(row, flip))
            made += [row] * (family.gray != "near" or flip[1])
        assert made == rows


def test_text_json_and_csv(code):
    family = family_of(code)
    text, jsonl, csv = (
        written(object_encoder(family, form, 0), code.blocks()).decode().split("\n")[:-1]
        for form in ("text", "jsonl", "csv")
    )
    assert list(map(json.loads, jsonl)) == json.loads(json.dumps(list(code)))
    assert [json.loads(f"[{line}]") for line in csv] == np.asarray(code).tolist()
    # Items have no text to be read from.
    if family.name != "product" and not isinstance(family.base.arguments[0], tuple):
        assert list(map(partial(parse_object, family), text)) == list(code)


@pytest.mark.parametrize("form", FORMATS[1:])
def test_verify(code, form, tmp_path):
    family = family_of(code)

    def fault(listing):
        encoder = object_encoder(family, form, listing.size)
        (tmp_path / "listing").write_bytes(written(encoder, listing.blocks()))
        lines = batches(family, str(tmp_path / "listing"), form)
        return verify(code, lines, family.gray, lambda rows: None).fault

    assert fault(code) is fault(code[::-1]) is None and "missing" in fault(code[1:])


def test_take_and_indices(code):
    for part in map(code.__getitem__, slices(code)):
        rows = np.asarray(part)
        for count in (0, 3, 2500):
            at = np.random.default_rng(0).integers(-part.size, part.size or 1, count * bool(part))
            taken = part.take(at)
            assert taken.dtype == rows.dtype and np.array_equal(taken, rows[at])
            assert np.array_equal(part.indices(taken), at % (part.size or 1))
        with pytest.raises(IndexError):
            part.take([part.size])
    rows, values = np.asarray(code), family_of(code).form.values
    listed = set(map(tuple, rows.tolist()))
    for column, value in product(range(rows.shape[1]), [*values[:3], *values[-1:], 200]):
        (changed := rows[np.arange(40) % len(rows)].astype(int))[:, column] = value
        bad = [k for k, row in enumerate(changed.tolist()) if tuple(row) not in listed]
        with pytest.raises(gw.InputError, match=f"row {bad[0]},") if bad else nullcontext():
            assert np.array_equal(code.take(code.indices(changed)), changed)


def test_default_blocks_and_flip_blocks_have_one_length(code, monkeypatch):
    monkeypatch.setattr(gray_code, "_BLOCK_BYTES", 64)
    if family_of(code).gray is True:
        assert list(map(len, code[1:].blocks())) == list(map(len, code.flip_blocks()))


def test_long_listings_are_written_as_short_ones(code):
    for form in ("text", "jsonl", "csv"):
        plain = written(object_encoder(family_of(code), form, 0), code.blocks(1))
        assert written(*encoded_objects(code, form, None)) == plain
        for part in (slice(1, None), slice(-2, None, -1), slice(0)):
            lines = plain.splitlines(keepends=True)[part]
            assert written(*encoded_objects(code[part], form, None)).splitlines(True) == lines
        repeated = [np.tile(np.asarray(code), (4096 // code.size + 1, 1))]
        assert written(object_encoder(family_of(code), form, 0), repeated).startswith(plain)


@pytest.mark.usefixtures("always_compiled")
def test_searches(code, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    values = [sum(row[::2]) for row in np.asarray(code).tolist()]
    with pytest.warns(gw.GraywalkWarning, match="not installed"):
        assert gw.distribution(code, lambda row: sum(row[::2]), on="rows") == Counter(values)
        for search, best in ((gw.minimum, min(values)), (gw.maximum, max(values))):
            found = search(code, lambda row: sum(row[::2]), on="rows")
            assert found == (best, code[values.index(best)])
        assert gw.find(code, lambda row: sum(row[::2]) == best, on="rows") == found[1]
    with pytest.warns(gw.GraywalkWarning, match="plain Python"):
        assert gw.distribution(code, repr, on="objects") == Counter(map(repr, code))


def test_points_and_walls(code):
    family = family_of(code).unfiltered
    if family.cells is None:
        for method in (code.point_blocks, code.wall_blocks):
            with pytest.raises(gw.InputError, match="belong to regions"):
                method()
        return
    for part in map(code.__getitem__, slices(code)):
        for rows in (None, 3):
            lengths = [len(block) for block in part.blocks(rows)]
            assert [len(block) for block in part.point_blocks(rows)] == lengths
            assert [len(block) for block in part.wall_blocks(rows)] == lengths
        walls = rows_of(part.wall_blocks())
        assert [tuple(np.flatnonzero(row)) for row in walls] == list(map(part.walls, part))
        packed = [np.packbits(np.array(row, bool), bitorder="little").tolist() for row in walls]
        assert rows_of(part.wall_blocks(packed=True)) == packed
        if family.regions is None:
            assert rows_of(map(part.locate, part.point_blocks())) == np.asarray(part).tolist()
            continue
        hyperplanes = family.regions.hyperplanes
        columns = range(hyperplanes.columns)
        normals = [[row.get(k, 0) for k in columns] for row in hyperplanes.normals]
        for signs, point in zip(
            family.regions.signs(np.asarray(part)), rows_of(part.point_blocks())
        ):
            values = [np.dot(row, point + [1] * hyperplanes.affine) for row in normals]
            assert all(v * s > 0 or not any(row) for v, s, row in zip(values, signs, normals))


def test_map_reduce(code):
    for cut in slices(code):
        found = gw.map_reduce(code[cut], np.ndarray.tolist, list.__add__, workers=2, rows=3)
        assert found == np.asarray(code[cut]).tolist()


def test_pickles(code):
    for cut in slices(code):
        copy = pickle.loads(pickle.dumps(code[cut]))
        assert (copy, hash(copy), list(copy)) == (code[cut], hash(code), list(code[cut]))


def test_a_shared_iterator_raises_or_hands_out_each_item_once(code):
    def drain(items, taken):
        while True:
            try:
                taken.extend(items)
                return
            except ValueError as error:
                assert "already" in str(error)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for make in [code.__iter__, code.flips][: 1 + bool(family_of(code).gray)]:
            items, taken = make(), ([], [], [])
            threads = [threading.Thread(target=drain, args=(items, mine)) for mine in taken]
            for step in (threading.Thread.start, threading.Thread.join):
                list(map(step, threads))
            assert sorted(chain(*taken), key=repr) == sorted(make(), key=repr)
    finally:
        sys.setswitchinterval(interval)
