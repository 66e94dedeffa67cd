"""Posets, polyhedra and equations as people type them: the right answer, or a clear error."""

import pytest

import graywalk as gw
from graywalk.cli import run


@pytest.fixture
def command(tmp_path, monkeypatch, capfd, caplog):
    """The status, the lines of output and all messages. Each keyword is a file."""
    monkeypatch.chdir(tmp_path)

    def call(line, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text, "utf-8")
        status, (out, err) = run(line.split()), capfd.readouterr()
        return status, out.splitlines(), err + caplog.text

    return call


@pytest.mark.parametrize(
    "text",
    [
        "a < b\nb < c",
        "a<b<c",
        "c > b > a",
        "a <= b, b \u2264 c",
        "c <- b\nb <- a",
        "a => b\nc \u2190 b",
        "before,after\na,b\nb,c",
        "After;Before\nb;a\nc;b",
        "predecessor\tsuccessor\nb\tc\na\tb",
        "task,depends on\nb,a\nc,b",
        "course,prerequisite\nb,a\nc,b",
        "# later earlier\nb a\nc b",
        ",a,b,c\na,1,1,1\nb,0,1,1\nc,0,0,1",
    ],
)
def test_a_chain(text, command):
    assert command("list linear-extensions p.txt", p_txt=text)[:2] == (0, ["a b c"])
    found = command("list acyclic-orientations g.txt --fixed p.txt", g_txt="c a\nb a")
    assert found[:2] == (0, ["a->c a->b"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("wake up -> get dressed", ['"wake up" "get dressed"']),
        ("wake -> get dressed\nget  dressed -> go", ['wake "get dressed" go']),
        ("wake\xa0up -> get dressed", ['"wake up" "get dressed"']),
        ("wake up -> cafe\u0301 \u2705", ['"wake up" "cafe\u0301 \u2705"']),
        ("wake up < eat", ['"wake up" eat']),
        ("1 -> 2 3\n2 -> 3 4\n3 -> 4 4", ["1 2 3 4"]),
    ],
)
def test_names_of_several_words(text, expected, command):
    assert command("list linear-extensions p.txt", p_txt=text)[:2] == (0, expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a <-> b", "both ways"),
        ("a -> b\nb \u2194 c", "both ways"),
        ("wake -> get dressed", "one vertex or several"),
        ("task,before\na,b", "either way round"),
    ],
)
def test_unclear_relations(text, message, command):
    status, out, err = command("list linear-extensions p.txt", p_txt=text)
    assert (status, out) == (2, []) and message in err


@pytest.mark.parametrize(
    "text",
    [
        "1 -- 2",
        "1-2\n2-3\n3-1,1-2,1-3",
        "graph { 1 -- 2 }",
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
        '<graphml><graph edgedefault="undirected"><edge source="1" target="2"/></graph></graphml>',
        "*Vertices 2\n*Edges\n1 2",
        "p edge 2 1\ne 1 2",
        '{"directed": false, "nodes": [1, 2], "links": [{"source": 1, "target": 2}]}',
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1",
        "1: 2\n2: 1",
    ],
)
def test_fixed_arcs_need_directions(text, command):
    status, out, err = command("list acyclic-orientations g --fixed f", g="1 2\n2 3\n", f=text)
    assert (status, out) == (2, []) and "no direction" in err


EQUATIONS = "x = 0\nx + y = 0"
TABLE = "x,y,offset\n1,0,0\n1,1,0"
INE = "begin\n1 3 integer\n-2 1 0\nend"


@pytest.mark.parametrize(
    ("main", "within", "flags"),
    [
        (EQUATIONS, "x > 2", ""),
        (EQUATIONS, "2 < x <= 5\ny >= -9", ""),
        (EQUATIONS, "y,x,offset\n0,1,2", "--affine"),
        (EQUATIONS, "X\n1", ""),
        (TABLE, "x > 2", "--affine"),
        (TABLE, INE, "--affine"),
        (TABLE, "begin\n1 3 integer\n0 1 0\nend", "--affine"),
        (TABLE, "y,x,offset\n0,1,2", "--affine --header"),
        (TABLE, "lower,upper\n2,5\n-inf,inf", "--affine"),
        (EQUATIONS, "name;max;min\ny;9;-9,5\nx;5;2", ""),
        (EQUATIONS, ",y,x\nlower,-9,2\nupper,9,5", ""),
        (EQUATIONS, "lower,upper\n3,3\n-9,9", "--closed"),
        ("[1 0; 1 1]", "[1 0]\n", ""),
    ],
)
def test_a_polyhedron_on_the_right(main, within, flags, command):
    status, out, err = command(f"list regions m --within w {flags}", m=main, w=within)
    assert (status, sorted(out)) == (0, ["++", "+-"]), err


@pytest.mark.parametrize(
    ("main", "within", "flags", "message"),
    [
        (EQUATIONS, "z > 2", "", "coordinate 'z'"),
        ("1 0\n1 1", "y > 2", "", "a header with their names"),
        ("x,y\n1,0\n1,1", "1,0\n0,1", "--header", "holds for both files"),
        (EQUATIONS, "lower,upper\n1,\n0,1", "", "write inf"),
        (EQUATIONS, "x > 2", "--closed", "--closed is for --box"),
    ],
)
def test_an_unclear_polyhedron(main, within, flags, message, command):
    status, out, err = command(f"list regions m --within w {flags}", m=main, w=within)
    assert (status, out) == (2, []) and message in err


def test_boxes_and_chambers(command):
    assert command("count regions m --box -1,0.5 1,0.5 --closed", m=EQUATIONS) == (0, ["3"], "")
    status, out, err = command("count regions m --box -1,0.5 1,0.5")
    assert (status, out) == (0, ["0"]) and "coordinate 1" in err
    assert command("count regions m --box -1,0.5 1,0.5 --closed --within w", w="x < 0")[1] == ["2"]
    assert command("count regions shi:D4 --within dominant")[1] == ["50"]
    assert command("count regions shi:D4 --within dominant:D4")[1] == ["50"]
    assert (
        "--checkpoint is for a count of all regions, without --bounded"
        in (command("count regions shi:3 --bounded --checkpoint c")[2])
    )


@pytest.mark.parametrize(
    "form",
    ["{n}. {e}", "({n}) {e}", "{n}) {e}", "[{n}] {e}", "H{n}: {e}", "{e}   ({n})", "{n}\t{e}"],
)
def test_numbered_equations(form, saved):
    lines = ["x - y = 1", "-y + z = 2", "2x + z = 3"]
    numbered = "\n".join(form.format(n=n, e=e) for n, e in enumerate(lines, 1))
    assert gw.read_arrangement(saved(numbered)) == gw.read_arrangement(saved("\n".join(lines)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(2) y - z = 0", "may number the equation"),
        ("1. x - y = 0\n3. y - z = 0", "may number the equation"),
        ("1 x - y = 0\n2 y - z = 0\n3 z - x = 1", "may number the equation"),
        ("- x - y = 0\n- y - z = 0", "bullet"),
        ("1,(2.5)\n3,4", "negative as in accounting"),
        ("(2.5),1\n3,4", "negative as in accounting"),
        ("3 4\n(2.5) (1)", "accounting"),
        ("3,4\n(2.5),(1)", "accounting"),
        ("x;y\n1;(2,5)\n3;4", "accounting"),
    ],
)
def test_numbers_that_may_be_something_else(text, message, saved):
    with pytest.raises(gw.InputError, match=message):
        gw.read_arrangement(saved(text))


@pytest.mark.parametrize(
    ("text", "normals"),
    [
        ("[1 0; 0 1]", ((1, 0), (0, 1))),
        ("[1, 0; 0, 1]", ((1, 0), (0, 1))),
        ("1. x - y = 0\n(2) y - z = 0", ((1, -1, 0), (0, 1, -1))),
        ("2. x - 3. y == 0", ((2, -3),)),
        ("2 x - 3 y < 1", ((-2, 3),)),
    ],
)
def test_short_files(text, normals, saved):
    assert gw.read_arrangement(saved(text)).normals == normals
