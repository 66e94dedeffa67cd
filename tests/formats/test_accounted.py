"""A file is read only if every part of it is accounted for. ` / ` is a line break."""

import gzip
import json
import time

import pytest

import graywalk as gw
from graywalk.cli import run

G, S, R = "acyclic-orientations", "signed-acyclic-orientations", "regions"
MARKET = "%%MatrixMarket matrix"
READ = [
    (G, '"#red" ann {} / "#red" bob {} / ann bob {}', 6),
    (S, "u,v,weight,sign / 1,2,1,-1 / 2,3,1,1 / 1,3,1,1", 8),
    (S, "sign,source,target / -1,1,2 / 1,2,3 / 1,1,3", 8),
    (G, '"from" "to" / "1" "a" "b" / "2" "b" "c" / "3" "a" "c"', 6),
    (G, '"V1","V2" / "a","b" / "b","c" / "a","c"', 6),
    (G, '"","V1","V2" / "1","a","b" / "2","b","c" / "3","a","c"', 6),
    (G, ",a,b,c / a,0,1,0 / b,1,0,1 / c,0,1,0", 4),
    (G, "0 1 0 / 1 0 1 / 0 1 0", 4),
    (G, "0,1,0,1 / 1,0,1,0 / 0,1,0,1 / 1,0,1,0", 14),
    (G, "1 - 2 / 2 - 3 / 1 - 3", 6),
    (G, "1-2 / 2-3 / 1-3", 6),
    (G, "a -> b -> c / a -> c", 6),
    (G, "graph G { / a -- b; / b -- c; / a -- c; / }", 6),
    (G, "(1, 2) / (2, 3) / (1, 3)", 6),
    (G, "[(1, 2), (2, 3), (1, 3)]", 6),
    (G, "{1, 2} / {2, 3} / {1, 3}", 6),
    (G, "1: 2 3 / 2: 1 3 / 3: 1 2", 6),
    (G, "{1: [2, 3], 2: [3], 3: []}", 6),
    (G, "source,target / 1,2.0 / 2,3.0 / 1,3.0", 6),
    (G, "4 4 / 2 4 / 1 3 / 2 4 / 1 3", 14),
    (G, "*Vertices 3 / *Edges / 1 2 / 2 3 / *Arcs / 1 3", 6),
    (G, f"{MARKET} coordinate pattern symmetric / 3 3 3 / 2 1 / 3 1 / 3 2", 6),
    (G, "source,target,weight / a,b,-1 / b,c,2", 4),
    (G, "source,target,weight / a,b,1 / b,c,", 4),
    (G, "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight Inf ] ]", 2),
    (S, "0 1 {'sign': np.int64(-1)}", 2),
    (R, ",Unnamed: 0,x,y / 0,0,1,0 / 1,1,0,1 / 2,2,1,-1", 6),
    (R, '"x" "y" / "1" 1 0 / "2" 0 1 / "3" 1 -1', 6),
    (R, f"{MARKET} coordinate integer general / 2 2 3 / 1 1 1 / 2 1 1 / 2 2 1", 4),
    (R, f"{MARKET} array integer general / 3 2 / 1 / 0 / 1 / 0 / 1 / 1", 6),
    (R, "H-representation / begin / ***** 3 rational / 0 1 0 / 0 0 1 / end", 4),
    (R, "H-representation / begin / 3 3 rational / 1 0 0 / 2 -1 1 / 2 1 1 / end", 4),
    (R, "A = /  /      1     0 /      0     1 /      1     1", 6),
    (R, "A = [1 0; 0 1; 1 1];", 6),
    (R, "3\u00d72 Matrix{Int64}: /  1  0 /  0  1 /  1  1", 6),
    (R, "[ [ 1, 0 ], [ 0, 1 ], /   [ 1/2, 1 ] ]", 6),
    (R, "[ 1  0] / [ 0  1] / [ 1 -1]", 6),
    (R, "array([[1, 0], /        [0, 1], /        [1, 1]])", 6),
]
REFUSED = [
    (S, "u,v,sign / -,-,- / 1,2,1", "no edge"),
    (G, "#red ann {} / #red bob {} / ann bob {}", "may be a comment"),
    (G, "source,target / a,b / #N/A,c", "#N/A"),
    (G, "source,target / 1,2 / 2,NA", "missing"),
    (G, "1 to 2 / 2 to 3 / 1 to 3", "not understood"),
    (G, "1 2 3 / 2 1 / 3", "adjlist"),
    (R, "1,0 / #DIV/0!,1 / 0,1", "#DIV/0!"),
    (R, "1,0 / #REF!,#REF! / 0,1", "#REF!"),
    (R, "transpose matrix {{1,0,0},{0,1,0},{0,0,1},{1,1,0}}", "transpose"),
    (R, "np.array([[1,0,0],[0,1,0]]).T", "follows"),
    (R, "[1 0 1; 0 1 1]'", "follows"),
    (R, "H-representation / nonnegative / begin / 1 3 rational / 0 1 -1 / end", "nonnegative"),
    (R, "linearity 1 1 / begin / 1 3 rational / 0 1 -1 / end", "linearity"),
    (R, "x,y,offset / 1,0,0 / 1,0,1", "--affine"),
    (R, '{"normals": [[1], [1]], "b": [0, 1]}', "offsets"),
]


@pytest.fixture
def command(saved, capfd):
    def answer(verb, family, content, *options):
        path = saved(content.replace(" / ", "\n") + "\n")
        status = run([verb, family, str(path), "--any-order", *options])
        return status, *capfd.readouterr()

    return answer


@pytest.mark.parametrize(("family", "content", "count"), READ)
def test_files_as_people_write_them(command, family, content, count):
    assert command("count", family, content)[:2] == (0, f"{count}\n")


@pytest.mark.parametrize(("family", "content", "cause"), REFUSED)
def test_what_is_not_understood_is_named(command, family, content, cause):
    status, out, err = command("count", family, content)
    assert (status, out) == (2, "") and cause in err


def test_check_says_how_it_read(command, caplog):
    content = "Roads / id,source,target,length / 0,a,b,7 / 1,b,c,9"
    read = json.loads(command("check", G, content, "--json")[1])["read"]
    assert (read["vertices"], read["edges"]) == (3, 2) and "commas" in read["format"]
    assert "length" in read["header"] and "length" not in read["columns"]
    assert "title" in caplog.text and "'id', 'length'" in caplog.text


@pytest.mark.parametrize("unit", ["9", "a", "a ", "(", "1,", "-", "a:", '"', "1-", "{a", "#", "a="])
def test_a_long_line_takes_no_long_time_to_judge(saved, unit):
    """A pattern that backtracks would take hours here, so the bound is loose."""
    path, began = saved("1 " * (unit == "9") + unit * 100_000 + "!\n"), time.process_time()
    for read in (gw.read_arrangement, lambda path: list(gw.read_graphs(path))):
        try:
            read(path)
        except gw.GraywalkError as error:
            assert len(str(error)) < 600
    assert time.process_time() < began + 60


@pytest.mark.parametrize(
    "arguments", [("permutations", 3), ("binary-strings", 1), ("binary-strings", 2)]
)
def test_verify_reads_labels_and_gzip(graywalk, tmp_path, arguments):
    plain = graywalk("list", *arguments, "--format", "csv", "--labels").stdout
    assert graywalk("list", *arguments, "--labels", "-o", "x.csv.gz").err == ""
    assert gzip.decompress((tmp_path / "x.csv.gz").read_bytes()) == plain
    assert graywalk("verify", *arguments, "x.csv.gz").out.startswith("ok")
    assert graywalk("verify", *arguments, stdin=plain).out.startswith("ok")


def test_a_suffix_that_is_not_written_gets_a_warning(graywalk):
    assert "as text, not as xlsx" in graywalk("list", "permutations", 3, "-o", "x.xlsx").err
    assert graywalk("list", "permutations", 3, "-o", "x.txt").err == ""
