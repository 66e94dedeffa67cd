"""The command line on parts of arrangements, and on partial orders."""

import json

import numpy as np
import pytest

import graywalk as gw

LINES = "1,0,0\n0,1,0\n1,1,1\n"
REGIONS = "regions", "lines.csv", "--affine", "--any-order"


def test_boxes_polyhedra_and_bounded_regions(graywalk, saved):
    saved(LINES, "lines.csv")
    saved("1,-1,0\n", "half.csv")
    assert graywalk("list", *REGIONS, "--box", "-1", "0.25").out == "++-\n-+-\n+--\n---\n"
    assert graywalk("list", *REGIONS, "--box", "-inf,2", "inf").out == "+++\n-++\n-+-\n"
    assert graywalk("list", *REGIONS, "--bounded").out == "++-\n"
    assert graywalk("count", *REGIONS, "--within", "half.csv").out == "5\n"
    assert graywalk("count", *REGIONS, "--within", "half.csv", "--box", "0", "9").out == "2\n"
    listing = graywalk("list", *REGIONS[:3], "--near", "--within", "half.csv").stdout
    verify = "verify", *REGIONS[:3], "--near"
    assert "5 objects" in graywalk(*verify, "--within", "half.csv", stdin=listing).out
    assert "missing" in graywalk(*verify, stdin=listing).err


def test_points_read_back_as_they_are(graywalk, saved, tmp_path):
    saved(LINES, "lines.csv")
    expected = next(gw.regions([[1, 0], [0, 1], [1, 1]], [0, 0, 1], False).point_blocks()).tolist()
    text = graywalk("list", *REGIONS, "--points").out
    assert [list(map(float, line.split())) for line in text.splitlines()] == expected
    lines = graywalk("list", *REGIONS, "--points", "--format", "jsonl", "--start", 2).out
    assert list(map(json.loads, lines.splitlines())) == expected[2:]
    graywalk("list", *REGIONS, "--points", "-o", "points.npy")
    assert np.load(tmp_path / "points.npy").tolist() == expected


def test_zero_rows(graywalk, saved):
    saved("1,2\n0,0\n", "zero.csv")
    assert "--keep-zero-rows" in graywalk("list", "regions", "zero.csv").err
    assert graywalk("list", "regions", "zero.csv", "--keep-zero-rows").out == "++\n-+\n"


def test_fixed_arcs_are_matched_by_name(graywalk, saved):
    saved("1 2\n2 x\n", "graph.txt")
    saved("2 1\n", "arcs.txt")
    done = graywalk("list", "acyclic-orientations", "graph.txt", "--near", "--fixed", "arcs.txt")
    assert done.out == "2->1 2->x\n2->1 x->2\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pairs.txt", "c a\nc b\n"),
        ("pairs.csv", "target,source\na,c\nb,c\n"),
        ("arcs.dot", "digraph { c -> {a b} }"),
        ("matrix.csv", ",a,b,c\na,0,0,0\nb,0,0,0\nc,1,1,0\n"),
        ("lists.json", '{"a": [], "c": ["a", "b"]}'),
    ],
)
def test_linear_extensions_keep_the_directions(graywalk, saved, name, text):
    saved(text, name)
    done = graywalk("list", "linear-extensions", name)
    assert (done.out, done.err) == ("c a b\nc b a\n", "")


def test_flips_cycles_and_verify(graywalk, saved):
    saved("a c\nb c\nb d\n", "order.txt")
    order = "linear-extensions", "order.txt"
    assert graywalk("list", *order, "--flips").out == "3\n1 3\n3\n2\n"
    assert "1.250 swaps" in graywalk("verify", *order, stdin=graywalk("list", *order).stdout).out
    saved('{"a": ["b"], "b": ["a"]}', "cycle.json")
    assert graywalk("count", "linear-extensions", "cycle.json").out == "0\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("list", *REGIONS[:3], "--bounded", "--flips"), "--near"),
        (("list", *REGIONS, "--box", "0,0,0", "1"), "LOWER has 3 numbers"),
        (("list", *REGIONS, "--box", "0", "one"), "upper bound 0"),
        (("list", *REGIONS, "--within", "lines.csv", "--points", "--flips"), "two outputs"),
        (
            ("list", "regions", "B3", "--near", "--within", "lines.csv", "-o", "lines.csv"),
            "overwrite",
        ),
        (("check", *REGIONS, "--bounded"), "whole input"),
        (("list", "permutations", 3, "--points"), "no points"),
        (("list", "permutations", 3, "--bounded"), "does not apply"),
        (("list", "linear-extensions", "graph.g6"), "no directions"),
    ],
)
def test_refusals(graywalk, saved, arguments, cause):
    lines, _ = saved(LINES, "lines.csv"), saved("Bw\n", "graph.g6")
    done = graywalk(*arguments)
    assert done.returncode and cause in done.err and lines.read_text() == LINES
