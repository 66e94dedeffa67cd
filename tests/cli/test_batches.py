"""Parts, interruptions and `verify`."""

import gzip
import itertools
import re
import signal
import subprocess
import sys
import time

import pytest
from marks import posix_only
from oracles import examples, listings

from graywalk.cli import run
from graywalk.cli.inputs import FAMILIES

CASES = [
    "binary-strings 5",
    "permutations 5",
    "permutations 6 --avoid 2413 --avoid 3142",
    "permutations 5 --congruence cambrian:dud",
    "signed-permutations 3",
    "signed-permutations 4 --avoid +231",
    "combinations 7 -k 3",
    "multiset-permutations banana",
    "subsets 4",
    "multiset-combinations mississippi -k 4",
    "combinations-with-replacement 4 -k 3",
    "partial-permutations 4 -k 3",
    "set-partitions 5",
    "set-partitions 6 --blocks 3",
    "integer-partitions 12 --largest 5",
    "compositions 5 --parts 4 --lower -1,0,1,0 --upper 2,inf,3,2",
    "spanning-trees cycles.txt",
    "ideals order.txt",
    "binary-trees 5",
    "two-colored-trees 3",
    "triangulations 5",
    "symmetric-triangulations 3",
    "rectangulations 5 --generic",
    "permutrees nudnb",
    "regions forty.csv",
    "regions forty.csv --congruence boolean",
    "acyclic-orientations graph.txt",
    "signed-acyclic-orientations signed.txt",
    "elimination-trees graph.txt",
    "hypergraph-orientations hypergraph.txt",
    "linear-extensions order.txt",
    "regions forty.csv --near --box -1,-1,1 2",
    "reflection-group H3",
    "linear-regions net.nnet --box -9 9",
]


@pytest.fixture
def call(tmp_path, monkeypatch, capfd):
    """Run a command in this process, and give its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "forty.csv").write_text("".join(f"{a},{b},{c}\n" for a, b, c in examples.FORTY))
    (tmp_path / "graph.txt").write_text("a b\nb c\na c\nc d\n")
    (tmp_path / "hypergraph.txt").write_text("a b\na b c\na b c d\nd e\n")
    (tmp_path / "cycles.txt").write_text("a b\nb c\na c\nc d\nd e\ne a\nb e\n")
    layers = "2,2,1,4 2,4,1 0 -9,-9 9,9 0,0,0 1,1,1 1,0 0,1 1,1 1,-1 0 0 1 2 1,1,1,1 0"
    (tmp_path / "net.nnet").write_text(layers.replace(" ", "\n"))
    (tmp_path / "order.txt").write_text("a b\nc d\ne f\n")
    (tmp_path / "signed.txt").write_text("a b 1\na b -1\nb b -1\nb c -1\n")
    return lambda command: (run(command.split()), *capfd.readouterr())


def test_the_cases_cover_every_family():
    assert {case.split()[0] for case in CASES} == set(FAMILIES)


@pytest.mark.parametrize("case", CASES)
def test_parts_join_up(call, case):
    for options in (
        "",
        "--points" if case.startswith("linear-regions") else "--flips",
        "--format csv",
    ):
        parts = [call(f"list {case} {options} --part {k}/7")[1] for k in range(7)]
        assert "".join(parts) == call(f"list {case} {options}")[1] != ""


@pytest.mark.parametrize("case", CASES)
def test_verify_names_the_first_bad_line(call, case, saved):
    for form in ("jsonl", "csv", "npy"):
        call(f"list {case} --reverse -o out.{form}")
        assert call(f"verify {case} out.{form}")[0] == 0
    lines = call(f"list {case}")[1].splitlines(keepends=True)

    def verdict(changed):
        status, out, err = call(f"verify {case} {saved(''.join(changed))}")
        assert status == (not out.startswith("ok"))
        return out + err

    assert f"ok: {len(lines)} objects" in verdict(lines)
    assert "line 4 repeats line 2" in verdict([*lines[:3], lines[1], *lines[3:]])
    assert "line 3 is no object" in verdict([*lines[:2], "7 7 7\n", *lines[2:]])
    assert "line 3 is no object" in verdict([*lines[:2], "[[1], 2]\n", *lines[2:]])
    assert "is missing" in verdict(lines[:-1]) and "is missing" in verdict([])
    if "a mean step" in verdict(lines) or case.startswith("linear-regions"):  # any step will do
        return
    verdicts = [verdict([lines[0], line]) for line in lines[1:]]
    assert any("line 2 is not one flip from line 1" in words for words in verdicts)
    assert ("closes into a cycle" in verdict(lines)) == ("is missing" in verdicts[-1])


def test_verify_takes_listings_that_are_not_ours(call, saved):
    # Plain changes with the values renamed, in another program's spelling.
    words = "".join("".join("3142"[v - 1] for v in p) + "\r\n" for p in listings.plain_changes(4))
    assert (
        "closes" in call(f"verify permutations 4 {saved(gzip.compress(words.encode('utf-16')))}")[1]
    )
    lexicographic = saved("".join(f"{list(p)}\n" for p in itertools.permutations(range(1, 5))))
    assert "line 3 is not one flip" in call(f"verify permutations 4 {lexicographic}")[2]
    assert call(f"verify permutations 4 --any-order {lexicographic}")[0] == 0
    floats = saved('"1";2.0\n;\n2e0,\t1\n', "floats.csv")
    assert call(f"verify permutations 2 {floats}")[0] == 0
    assert "'1.5' is no whole number" in call(f"verify permutations 1 {saved('1.5', 'a.csv')}")[2]
    # The 5-cycle is not chordal, but its orientations, all strings but two, have a Gray code.
    cycle = saved("a b\nb c\nc d\nd e\ne a\n", "cycle.txt")
    path = hamiltonian_path([1], set(range(2, 31)))
    rows = saved(
        "".join(",".join("-1" if x >> i & 1 else "1" for i in range(5)) + "\n" for x in path),
        "a.csv",
    )
    assert call(f"list acyclic-orientations {cycle}")[0] == 1
    assert call(f"verify acyclic-orientations {cycle} {rows}")[1].startswith("ok: 30 objects")
    assert call("verify permutations 4 absent.txt")[0] == call("verify regions - -")[0] == 2


def hamiltonian_path(path, left):
    def onward(x):
        return [x ^ 1 << i for i in range(5) if x ^ 1 << i in left]

    steps = sorted(onward(path[-1]), key=lambda x: len(onward(x)))
    tries = (hamiltonian_path([*path, x], left - {x}) for x in steps)
    return next(filter(None, tries), None) if left else path


@posix_only
@pytest.mark.parametrize(
    ("number", "case"),
    [
        (signal.SIGINT, "permutations 9 --part 1/2 --reverse"),
        (signal.SIGTERM, "triangulations 11 --flips --format jsonl"),
    ],
)
def test_an_interrupted_listing_resumes_exactly(graywalk, started, number, case):
    command = [sys.executable, "-m", "graywalk", "list", *case.split(), "--start", "5"]
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        first = process.stdout.read(1000)
        time.sleep(0.2)  # it is now stuck on a full pipe, in the middle of a line
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        first += process.stdout.read()
        (start,) = re.findall(r"resume with --start (\d+)", process.stderr.read().decode())
    rest = graywalk("list", *case.split(), "--start", start).stdout
    assert rest and first + rest == graywalk("list", *case.split(), "--start", 5).stdout
