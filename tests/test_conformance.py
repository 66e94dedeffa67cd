"""Every output of every family and mode agrees with every other."""

import json
import pickle
import sys
import threading
from functools import partial
from itertools import chain, pairwise

import numpy as np
import pytest

import graywalk as gw
from graywalk.catalogue import codes
from graywalk.code.gray_code import crossings_of, family_of
from graywalk.formats.reading_back import entries, parse_object
from graywalk.formats.writing import FORMATS, flip_encoder, object_encoder, step_encoder
from graywalk.searches.verification import verify

pytestmark = pytest.mark.parametrize("code", list(codes(large=False)), ids=repr)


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
    assert list(map(family_of(code).form.spell, rows.tolist())) == list(code)
    for cut in slices(code):
        for size in (None, 1, 7):
            blocks = list(code[cut].blocks(size))
            assert rows_of(blocks) == rows[cut].tolist()
            assert all(len(block) == size for block in blocks[:-1])
        if (geometry := family_of(code).geometry) is not None:
            packed = np.packbits(geometry.signs(rows[cut]) < 0, axis=1, bitorder="little")
            assert rows_of(code[cut].blocks(5, packed=True)) == packed.tolist()


def check_near_flips(code, graph):
    assert code.is_cyclic == graph.has_edge(code[-1], code[0])
    for part in map(code.__getitem__, slices(code)):
        rows, flips = np.asarray(part), list(part.flips())
        copies = np.abs(np.asarray(code).T.astype(int) @ np.asarray(code)) == code.size
        changed = [np.flatnonzero(x != y) for x, y in pairwise(rows)]
        assert flips == [tuple(sorted({*copies.argmax(axis=0)[at]})) for at in changed]
        crossings = [[row, int(row == flip[-1])] for flip in flips for row in flip]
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


def test_text_json_and_csv(code):
    family = family_of(code)
    text, jsonl, csv = (
        written(object_encoder(family, form, 0), code.blocks()).decode().split("\n")[:-1]
        for form in ("text", "jsonl", "csv")
    )
    assert list(map(json.loads, jsonl)) == json.loads(json.dumps(list(code)))
    assert [json.loads(f"[{line}]") for line in csv] == np.asarray(code).tolist()
    if not isinstance(family.base.arguments[0], tuple):  # items have no text to be read from
        assert list(map(partial(parse_object, family), text)) == list(code)


@pytest.mark.parametrize("form", FORMATS[1:])
def test_verify(code, form, tmp_path):
    family = family_of(code)

    def fault(listing):
        encoder = object_encoder(family, form, listing.size)
        (tmp_path / "listing").write_bytes(written(encoder, listing.blocks()))
        lines = entries(family, str(tmp_path / "listing"), form)
        return verify(code, lines, family.gray, lambda rows: None).fault

    assert fault(code) is fault(code[::-1]) is None and "missing" in fault(code[1:])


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
