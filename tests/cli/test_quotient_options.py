import json

import pytest

import graywalk as gw

TRIANGLE = "a b\nb c\na c\n"


def test_every_verb_takes_a_quotient(graywalk, saved):
    pair = ("--identify", "2314", "[2, 1, 3, 4]")
    q = gw.quotient(gw.permutations(4), identify=[((2, 3, 1, 4), (2, 1, 3, 4))])
    lines = [" ".join(map(str, x)) for x in q]
    assert graywalk("list", "permutations", 4, *pair).out.splitlines() == lines
    assert graywalk("count", "permutations", 4, *pair).out == "18\n"
    assert graywalk("index", "permutations", 4, *pair, lines[7]).out == "7\n"
    assert set(graywalk("sample", "permutations", 4, *pair, "-k", 300).out.splitlines()) == set(
        lines
    )
    flips = graywalk("list", "permutations", 4, *pair, "--flips", "--format", "jsonl").out
    assert list(map(json.loads, flips.splitlines())) == list(map(list, q.flips()))
    checked = graywalk("check", "acyclic-orientations", saved(TRIANGLE), "--congruence", "boolean")
    assert checked.out.endswith("count: 6\nclasses: 4\n")
    signed = graywalk("count", "signed-permutations", 2, "--identify", "-1 2", "1 2")
    assert signed.out == "2\n"


def test_rectangulations_and_permutrees(graywalk):
    assert graywalk("list", "rectangulations", 2).out == "0,0,1,2 1,0,2,2\n0,1,2,2 0,0,2,1\n"
    assert graywalk("count", "rectangulations", 5, "--generic").out == "116\n"
    assert graywalk("index", "rectangulations", 2, "0,1,2,2 0,0,2,1").out == "1\n"
    assert graywalk("list", "permutrees", "nun", "--limit", 1).out == "1->2 2->3\n"
    assert graywalk("index", "permutrees", "nun", "2->1 2->3").out == "4\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("permutations 4 --identify 1234 1235", "is not in"),
        ("permutations 4 --congruence tamari", "the names are"),
        ("permutations 4 --generic", "does not apply"),
        ("permutrees nxn", "letter 2"),
    ],
)
def test_refusals(graywalk, arguments, words):
    done = graywalk("list", *arguments.split())
    assert (done.returncode, done.out) == (2, "") and words in done.err
