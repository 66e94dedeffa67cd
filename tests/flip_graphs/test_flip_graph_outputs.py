"""Flip graphs on the command line and in pictures."""

import io
import json

import pytest

import graywalk as gw


def test_a_found_cycle_is_listed(graywalk):
    lines = graywalk("list", "regions", "resonance:4", "--hamiltonian", "cycle").out.split()
    assert len(set(lines)) == len(lines) == 370
    for x, y in zip(lines, lines[1:] + lines[:1]):
        assert sum(a != b for a, b in zip(x, y)) == 1


@pytest.mark.parametrize(
    ("command", "status", "cause"),
    [
        ("list regions shi:4 --hamiltonian path", 1, "no Hamiltonian path"),
        ("list regions F4 --hamiltonian cycle --seconds 0", 2, "still open"),
        ("list permutations 3 --seconds 1", 2, "goes with --hamiltonian"),
    ],
)
def test_refusals(graywalk, command, status, cause):
    result = graywalk(*command.split())
    assert (result.returncode, result.out) == (status, "") and cause in result.err


def test_the_diameter(graywalk):
    facts = json.loads(graywalk("check", "permutations", 5, "--diameter", "--json").out)
    assert facts == {"diameter": 10, "farthest": [[1, 2, 3, 4, 5], [5, 4, 3, 2, 1]]}


def pixels(figure):
    figure.savefig(file := io.BytesIO(), format="raw", dpi=30)
    return file.getvalue()


@pytest.mark.parametrize("view", ["polytope", "fan", "hasse"])
def test_a_list_is_drawn_as_the_walk(view):
    code = gw.permutations(4)
    path = gw.shortest_path(code, (1, 2, 3, 4), (2, 4, 1, 3))
    images = [pixels(gw.draw(code, view, walk=walk)) for walk in (False, path, True)]
    assert len(set(images)) == 3
    with pytest.raises(gw.InputError, match="not in"):
        gw.draw(code, view, walk=[(1, 2, 3)])


def test_a_poset_of_regions_is_drawn():
    code = gw.regions(gw.named_arrangement("shi", 3), gray=False)
    assert pixels(gw.draw(code.hasse(code[3]))) != pixels(gw.draw(code.hasse(code[0])))
