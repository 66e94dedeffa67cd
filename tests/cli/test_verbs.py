import json
import math
import os
import re
import signal
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from marks import posix_only
from oracles import examples, listings

import graywalk as gw

COMMAND = [sys.executable, "-m", "graywalk"]


def table(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def test_the_four_formats(graywalk, tmp_path):
    expected = listings.signed_changes(3)

    def listed(*options):
        return graywalk("list", "signed-permutations", 3, *options).out

    assert listed() == table(expected).decode().replace(",", " ")
    assert listed("--format", "csv") == table(expected).decode()
    assert [tuple(json.loads(x)) for x in listed("--format", "jsonl").splitlines()] == expected
    assert listed("--format", "npy", "-o", "out") == ""
    assert list(map(tuple, np.load(tmp_path / "out"))) == expected


@pytest.mark.parametrize("n", range(7, 15))
def test_ready_made_lines_are_the_objects(graywalk, n):
    form, spell = [("text", lambda x: " ".join(map(str, x))), ("jsonl", json.dumps)][n % 2]
    code = gw.permutations(n)[:: -1 if n % 3 else 1][1234:41234]
    options = ["--format", form, "--start", 1234, "--limit", 40000] + ["--reverse"] * (n % 3 > 0)
    assert graywalk("list", "permutations", n, *options).out.splitlines() == list(map(spell, code))


def test_windows_of_a_listing(graywalk):
    def listed(*options):
        return graywalk("list", "binary-strings", 3, *options).out.split()

    assert listed("--start", 2, "--limit", 3) == ["011", "010", "110"]
    assert listed("--reverse", "--start", 1, "--limit", 2) == ["101", "111"]
    assert listed("--part", "1/2", "--reverse") == ["100", "101", "111", "110"]
    assert listed("--flips", "--part", "0/2") + listed("--flips", "--part", "1/2") == list(
        "2120212"
    )
    assert listed("--limit", 0) == []


@pytest.mark.parametrize(
    ("family", "argument", "stdin"),
    [
        ("signed-permutations", 2, b""),
        ("regions", "-", b"1 0\n0 1\n"),
        ("acyclic-orientations", "-", 'source,target\n"a b",é\né,-1\n'.encode()),
        ("signed-acyclic-orientations", "-", b"a b -1\nb c 1\n"),
    ],
)
def test_index_inverts_list(graywalk, family, argument, stdin):
    for form in ("text", "jsonl"):
        lines = graywalk("list", family, argument, "--format", form, stdin=stdin).out.splitlines()
        for i in (2, len(lines) - 1):
            assert graywalk("index", family, argument, lines[i], stdin=stdin).out == f"{i}\n"


def test_numbers_of_thousands_of_digits(graywalk):
    size = graywalk("count", "permutations", 2000).out.strip()
    assert size == str(Decimal(math.factorial(2000)))
    line = graywalk("list", "permutations", 2000, "--start", size[:-1], "--limit", 1).out
    assert graywalk("index", "permutations", 2000, line).out.strip() == size[:-1]


def test_sample(graywalk):
    first, second = (graywalk("sample", "permutations", 30, "-k", 3, "--seed", 5).out for _ in "12")
    assert first == second
    assert [sorted(map(int, x.split())) for x in first.splitlines()] == [list(range(1, 31))] * 3


def test_check(graywalk):
    facts = json.loads(graywalk("check", "regions", "-", "--json", stdin=table(examples.FORTY)).out)
    assert (facts["rank"], facts["exponents"], facts["count"]) == (3, [1, 4, 3], 40)
    refused = graywalk("check", "regions", "-", stdin=table(examples.FOUR_PLANES))
    assert refused.returncode == 1
    assert "6 and 8, rule out a Hamiltonian path" in refused.out
    assert "--any-order" in refused.err
    assert "approximate" in graywalk("check", "regions", "-", stdin=table(examples.pentagon())).out


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b""])
def test_graph6_endings(graywalk, ending):
    done = graywalk(
        "count", "acyclic-orientations", "-", stdin=b">>graph6<<P" + b"~" * 22 + b"{" + ending
    )
    assert done.out == f"{math.factorial(17)}\n"


def test_a_refused_graph_does_not_stop_the_rest(graywalk):
    done = graywalk("count", "acyclic-orientations", "-", stdin=b"Bw\nCl\nA_\n")
    assert (done.out, done.returncode) == ("6\n2\n", 1)
    assert done.err.startswith("graywalk: graph 2:")
    checked = graywalk("check", "acyclic-orientations", "-", stdin=b"Bw\nCl\nA_\n")
    assert (len(checked.out.splitlines()), checked.returncode) == (2, 1)


def test_labels_stay_text(graywalk):
    options = ("--format", "csv", "--labels")
    done = graywalk("list", "acyclic-orientations", "-", *options, stdin=b"=1+1 b\n@x b\n")
    assert done.out.splitlines()[0] == "'=1+1->b,'@x->b"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("list permutations -1", "n must be at least 0"),
        ("list permutations four", "'four'"),
        ("list permutations 3 --part 3/3", "--part"),
        ("list permutations 3 --start 7", "--start"),
        ("list permutations 3 --affine", "does not apply"),
        ("list permutations 30 --format npy", "--limit"),
        pytest.param("list permutations 3 -o /dev/full", "No space left", marks=posix_only),
        ("list permutations 3 -o nowhere/out", "nowhere/out"),
        ("list regions missing.csv", "missing.csv"),
        ("list trees 3", "trees"),
        ("index permutations 3 1 1 2", "is not in"),
        ("check permutations 3", "reads a file"),
    ],
)
def test_one_line_errors(graywalk, arguments, message):
    done = graywalk(*arguments.split())
    assert (done.returncode, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


@posix_only
def test_a_failed_write_keeps_the_old_file(graywalk, saved, tmp_path):
    import resource

    old = saved("precious", "out.txt")

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    done = graywalk("list", "permutations", 8, "-o", old, preexec_fn=small_disk)
    assert (done.returncode, old.read_text(), os.listdir(tmp_path)) == (2, "precious", ["out.txt"])


def test_a_closed_pipe_is_quiet(started):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with started([*COMMAND, "list", "permutations", "20"], **pipes) as process:
        assert process.stdout.read(4) == b"1 2 "
        process.stdout.close()
        assert (process.stderr.read(), process.wait(20)) == (b"", 0)


@posix_only
def test_progress_on_a_terminal_and_ctrl_c(started):
    ours, theirs = os.openpty()
    command = [*COMMAND, "list", "permutations", "15"]
    with started(command, stdout=subprocess.DEVNULL, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"[0-9]. rows/s", shown):
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130
    os.close(ours)
    assert b"%" in shown
    assert b"<" in shown


def test_help_shows_examples(graywalk):
    assert "graywalk list permutations 4" in graywalk("--help").out


def test_importing_loads_nothing_heavy():
    heavy = {"distributed", "matplotlib", "networkx", "openpyxl", "scipy", "tqdm"}
    script = f"import sys, graywalk.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
