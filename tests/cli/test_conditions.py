"""`--where` and `--weights`."""

from itertools import combinations, permutations

import pytest
from oracles.sums import STATISTICS


def lines(objects):
    return "".join(" ".join(map(str, x)) + "\n" for x in objects)


def test_statistics(graywalk):
    descents, inversions = STATISTICS["descents"], STATISTICS["inversions"]
    expected = [
        p for p in permutations(range(1, 6)) if descents(p) == 2 and 3 <= inversions(p) <= 5
    ]
    asked = (
        "permutations",
        5,
        "--where",
        "descents=2",
        "--where",
        "inversions >= 3",
        "--where=inversions<=5",
    )
    assert graywalk("list", *asked).out == lines(expected)
    assert graywalk("count", *asked).out == f"{len(expected)}\n"
    drawn = graywalk("sample", *asked, "--count", 9).out.splitlines(True)
    assert len(drawn) == 9 and {*drawn} <= {*lines(expected).splitlines(True)}
    assert graywalk("count", "permutations", 30, "--where", "descents=1").out == f"{2**30 - 31}\n"


@pytest.mark.parametrize(
    "text",
    [
        "0.1 0.2 0.3 0.4\n",
        "weight\n0.1\n0.2\n0.3\n0.4\n",
        "invoice;amount\nA;0,1\nB;0,2\nC;0,3\nD;0,4\n",
        "[0.1, 0.2, 0.3, 0.4]",
    ],
)
def test_weights(text, graywalk, saved):
    done = graywalk(
        "list", "combinations", 4, "-k", 2, "--weights", saved(text), "--where", "sum=0.5"
    )
    assert done.out == lines(x for x in combinations(range(1, 5), 2) if sum(x) == 5)


def test_a_header_names_the_items(graywalk, saved):
    weights = saved("c,b,a\n5,1,1\n0,0,0\n0,0,0\n", "w.csv")
    done = graywalk(
        "list",
        "linear-extensions",
        saved("a -> b\nc -> b\n"),
        "--weights",
        weights,
        "--where",
        "sum=5",
    )
    assert done.out == "c a b\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--where descents<3", "is no condition"),
        ("--where descents=1/0", "is no condition"),
        ("--where height=3", "no statistic 'height'"),
        ("--where sum=3", "--weights FILE goes with"),
        ("--weights input.txt", "--weights FILE goes with"),
        ("--weights input.txt --where sum=3", "must have the shape (3, 3)"),
        ("--where descents=1 --flips", "no flips"),
        ("--weights input.txt --where sum=3 -o input.txt", "input.txt"),
    ],
)
def test_refusals(options, message, graywalk, saved):
    file = saved("5,6\n3,4\n")
    done = graywalk("list", "permutations", 3, *options.split())
    assert done.returncode and message in done.err and not done.out
    assert file.read_text() == "5,6\n3,4\n"
