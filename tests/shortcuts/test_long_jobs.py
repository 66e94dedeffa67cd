"""A depth-first `where` and a search with `bound=` go on from any checkpoint."""

import numpy as np
import pytest
from oracles.sums import STATISTICS

import graywalk as gw
from graywalk.diagrams import automaton
from graywalk.engine import options
from graywalk.jobs.checkpoint_files import CheckpointFile
from graywalk.orders import lexicographic
from graywalk.searches import shares


@pytest.fixture
def saves(tmp_path, monkeypatch):
    """Each chance to save is taken, and its file is kept."""

    def save(self, state):
        self.save(state())
        kept.append((tmp_path / "job").read_bytes())

    kept = []
    monkeypatch.setattr(CheckpointFile, "save_if_due", save)
    return kept


def goes_on_from_each(search, expected, saves, path):
    assert search(checkpoint=path) == expected
    stored = list(dict.fromkeys(saves))
    assert len(stored) > 8
    for content in stored[:: len(stored) // 4]:
        path.write_bytes(content)
        assert search(checkpoint=path) == expected


def first_and_last(row):
    return 10 * row[0] + row[-1]


def test_a_depth_first_where(saves, tmp_path, monkeypatch):
    monkeypatch.setattr(automaton, "_CELLS_AT_ONCE", 400)
    monkeypatch.setattr(lexicographic, "_PIECE_BYTES", 60)
    monkeypatch.setattr(shares, "_TURN_SECONDS", 0)
    rows = [x for x in gw.permutations(6) if STATISTICS["descents"](x) == 2]

    def search(checkpoint):
        """The job that resumes has room for a diagram, unlike the one that began."""
        with options.using(method=None if saves else "depth first"):
            chosen = gw.permutations(6).where("descents", 2)
        return gw.total(chosen, first_and_last, workers=1, checkpoint=checkpoint)

    goes_on_from_each(search, sum(map(first_and_last, rows)), saves, tmp_path / "job")


def test_a_turn_may_stop_inside_a_piece(monkeypatch):
    monkeypatch.setattr(shares, "_TURN_SECONDS", 0)
    with options.using(method="depth first"):
        chosen = gw.permutations(6).where("descents", 2)
    found = gw.map_reduce(chosen, np.ndarray.tolist, list.__add__, workers=2, rows=7)
    assert found == sorted(list(x) for x in gw.permutations(6) if STATISTICS["descents"](x) == 2)


def cost_of_prefix(row, k, table):
    return sum(table[row[j - 1]][row[j]] for j in range(1, k))


def cost(row, table):
    return cost_of_prefix(row, len(row), table)


def test_a_bound(saves, tmp_path):
    code, table = (
        gw.permutations(6, "2413"),
        np.random.default_rng(0).integers(0, 9, (7, 7)).tolist(),
    )

    def search(checkpoint, bound=cost_of_prefix):
        return gw.smallest(code, cost, 3, args=(table,), bound=bound, checkpoint=checkpoint)

    goes_on_from_each(search, search(None, None), saves, tmp_path / "job")
    with pytest.raises(gw.InputError, match="another job"):
        search(tmp_path / "job", lambda row, k, table: 0)


def test_a_count_on_the_command_line(graywalk, tmp_path):
    for _ in range(2):
        done = graywalk("count", "permutations", 6, "--where", "cycles=2", "--checkpoint", "job")
        assert done.out == "274\n" and (tmp_path / "job").exists()
