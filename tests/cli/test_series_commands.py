import pytest

import graywalk as gw
from graywalk.foreign.file_options import Options
from graywalk.foreign.source import Source
from graywalk.formats.graphs.hyperedge_lists import read_hypergraph

SQUARE = b"a b\nb c\nc d\nd a\n"


@pytest.mark.parametrize(
    ("arguments", "content", "count"),
    [
        (("elimination-trees", "input.txt"), b'a b\nb "c d"\na "c d"\n', 6),
        (("elimination-trees", "input.txt", "--any-order"), SQUARE, 20),
        (("hypergraph-orientations", "input.txt"), b"1 2\n1 2 3\n1 2 3 4\n", 8),
        (("reflection-group", "H3"), b"", 120),
        (("binary-trees", "7", "--avoid", "123:11", "--any-order"), b"", 127),
        (("permutations", "6", "--avoid", "25~314"), b"", 530),
        (("rectangulations", "6", "--only", "guillotine"), b"", 394),
    ],
)
def test_what_is_listed_verifies(graywalk, saved, arguments, content, count):
    saved(content)
    lines = graywalk("list", *arguments).stdout.splitlines(keepends=True)
    assert graywalk("verify", *arguments, stdin=b"".join(lines)).out.startswith(f"ok: {count} ")
    if "--any-order" not in arguments:
        swapped = [lines[0], *lines[3:], *lines[1:3]]
        assert graywalk("verify", *arguments, stdin=b"".join(swapped)).returncode == 1


@pytest.mark.parametrize("family", ["elimination-trees", "hypergraph-orientations"])
def test_a_refusal_has_a_witness_and_a_way_out(graywalk, family):
    done = graywalk("check", family, "-", stdin=SQUARE)
    assert done.returncode == 1 and "4 vertices, 4 edges" in done.out and "witness" in done.out
    assert "--near" not in graywalk("list", family, "-", "--flips", stdin=SQUARE).err


def test_a_coxeter_arrangement_points_to_its_group(graywalk):
    assert "reflection-group D4" in graywalk("count", "regions", "D4").err


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n1 2 3 # last\n",
        "# a comment\r\n1,2,\r\n1,2.0,3\r\n",
        "1;2\n\n1; 2; 3",
        "{1, 2}\n{1, 2, 3}\n",
        "[[1, 2],\n [1, 2, 3]]",
        "{{1,2},{1,2,3}}",
        "[(np.int64(1), 2), (1, 2, 3)]",
    ],
)
def test_hyperedges_as_people_write_them(saved, text):
    assert read_hypergraph(Source(saved(text), Options())).edges == ((1, 2), (1, 2, 3))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "e1: 1 2\ne2: 2 3",
        "1 - 2\n2 - 3",
        "source,target\na,b",
        "x y\n1 2",
        "1,,2",
        "1 2\n2,3",
        "1 2 2",
        "[[1, 2], 3]",
        "[[1, 2], []]",
        "{1, 2}\n3 4",
        "[[1, 2]",
        '{"a": {"b": [1, 2]}}',
        "#red ann\nann bob",
        "1,#N/A",
        '"a b',
    ],
)
def test_what_is_not_understood_is_refused(saved, text):
    with pytest.raises(gw.InputError, match=r"input\.txt"):
        read_hypergraph(Source(saved(text), Options()))
