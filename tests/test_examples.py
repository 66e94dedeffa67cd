import itertools
import runpy
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

FOLDER = Path(__file__).parents[1] / "examples"


def example(name):
    return SimpleNamespace(**runpy.run_path(str(FOLDER / f"{name}.py")))


def test_the_permutation_test_agrees_with_scipy():
    test = example("permutation_test")
    for x, y in ((test.X[:8], test.Y[:8]), (test.X[:7] // 5, test.Y[:7] // 5)):
        assert test.our_way(x, y) == pytest.approx(test.usual_way(x, y), abs=1e-12)


def test_the_kemeny_ranking_is_the_best():
    kemeny = example("kemeny")
    few = np.argsort(kemeny.BALLOTS[:, :8])
    assert kemeny.our_way(few)[0] == kemeny.usual_way(few) == kemeny.best_by_subsets(few)
    score, ranking = kemeny.our_way()
    pairs = list(itertools.combinations(ranking, 2))
    agreed = sum(b.index(x) < b.index(y) for b in kemeny.BALLOTS.tolist() for x, y in pairs)
    assert score == agreed == kemeny.best_by_subsets()


def test_distances_factor_on_a_graph6_stream():
    distances = example("orientation_distances")
    five = [graph for graph in nx.graph_atlas_g() if len(graph) == 5]
    for graph in filter(nx.is_chordal, five):
        assert distances.counted(graph) == distances.counted_by_trial(graph)
    stream = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in distances.GRAPHS)
    command = [sys.executable, FOLDER / "orientation_distances.py", "-"]
    assert b" 94 chordal graphs, 0 failures" in subprocess.check_output(command, input=stream)


def test_the_longest_signed_sum():
    sums = example("longest_signed_sum")
    few = sums.VECTORS[:14]
    assert sums.longest(few)[0] == sums.by_all_signs(few)
    square, signs = sums.longest()
    point = np.array(signs) @ sums.VECTORS
    assert square == point @ point
    assert (np.sign(sums.VECTORS @ point) == signs).all()


def test_the_two_sample_test():
    test = example("two_sample_test")
    assert 0 < test.p_value() == test.by_counting_sums() < 0.01


def test_the_jobs_that_need_no_walk():
    jobs = example("without_walking")
    few, observed = jobs.SCORES[:16], jobs.SCORES[:8].sum()
    extreme = [sum(half) >= observed for half in itertools.combinations(few, 8)]
    assert jobs.exact_test(few) == sum(extreme) / len(extreme) and 0 < jobs.exact_test() < 1
    assert jobs.PAID in jobs.invoices()
    assert {sum(jobs.INVOICES[k] for k in chosen) for chosen in jobs.invoices()} == {jobs.PAYMENT}
    tours = [
        (jobs.DISTANCES[tour[:-1], tour[1:]].sum() + jobs.DISTANCES[tour[-1], 0], tour)
        for rest in itertools.permutations(range(1, 8))
        if all((tour := (0, *rest)).index(a) < tour.index(b) for a, b in jobs.DELIVERIES[:3])
    ]
    assert jobs.tour(8)[0] == min(tours)[0] <= jobs.tour()[0]
    subsets = Counter({(0, 0): 1})
    for value in range(1, 35):
        subsets += {(k + 1, total + value): n for (k, total), n in subsets.items()}
    assert jobs.subsets().size == subsets[17, 200]
    assert jobs.queens(8) == 92 and jobs.eulerian_numbers()[1] == 2**40 - 41


def test_the_ising_model():
    ising = example("ising")
    states = ising.density_of_states()
    for beta in (0, 0.44, 1):
        assert ising.partition_function(states, beta) == pytest.approx(
            ising.by_transfer_matrix(beta)
        )


def test_the_pieces_of_a_classifier_agree_with_its_own_predictions():
    relu = example("relu_regions")
    model, points, classes = relu.trained()
    code = relu.pieces(model)
    polygons = list(relu.corner_values(code))

    def odds(inputs):
        for weights, biases in zip(model.coefs_, model.intercepts_):
            inputs = np.maximum(values := inputs @ weights + biases, 0)
        return values[..., 0]

    grid = np.stack(np.meshgrid(*np.linspace(relu.LOWER, relu.UPPER, 300).T), axis=2)
    least, greatest = relu.output_range(polygons)
    assert -1e-9 < odds(grid).min() - least < 0.1 and -1e-9 < greatest - odds(grid).max() < 0.1
    inside, steps = np.vstack(list(code.point_blocks())), 1e-8 * np.eye(2)
    slopes = (odds(inside[:, None] + steps) - odds(inside)[:, None]) / 1e-8
    assert relu.lipschitz_constant(code) == pytest.approx(np.hypot(*slopes.T).max(), rel=1e-4)
    segments = np.array(list(relu.decision_boundary(polygons)))
    assert np.allclose(model.predict_proba(segments.mean(axis=1)), 0.5)
    axes = relu.picture(code, polygons, points, classes).axes[0]
    assert (len(axes.collections[0].get_paths()), len(axes.lines)) == (code.size, len(segments))


def test_rankings_by_positive_weights():
    ranks = example("rankings")
    found, weights = ranks.rankings()
    assert len(np.unique(found, axis=0)) == len(found) == ranks.counted_by_crossings()
    tried = np.random.default_rng(0).dirichlet([1, 1, 1], 2000) @ ranks.ITEMS.T
    assert {*map(tuple, np.argsort(-tried, axis=1))} <= {*map(tuple, found)} and weights.min() > 0
    tied = ranks.ITEMS[[0, 1, 2, 1, 3, 4]]
    assert len(ranks.rankings(tied)[0]) == ranks.counted_by_crossings(tied)


def test_the_best_classifier():
    best = example("best_classifier")
    points, labels = best.POINTS[::4], best.LABELS[::4]
    mistakes, weights = best.best_classifier(points, labels)
    assert mistakes == best.by_planes_through_points(points, labels) > 0
    assert mistakes == (labels * (points @ weights[:-1] + weights[-1]) < 0).sum()


def test_the_fairest_teams():
    teams = example("fairest_teams")
    strengths = teams.STRENGTHS[:6]
    totals = (np.reshape(own, (3, 2)).sum(axis=1) for own in itertools.permutations(strengths))
    least, found = teams.fairest(strengths, 3)
    assert least == min(map(np.ptp, totals)) == np.ptp(strengths[np.array(found) - 1].sum(axis=1))


def test_the_cheapest_trees_within_a_degree():
    trees = example("cheapest_trees")
    costs = {link: cost for link, cost in trees.COSTS.items() if max(i for i, _ in link) < 2}
    graphs = map(nx.Graph, itertools.combinations(costs, 7))
    paths = (
        g for g in graphs if len(g) == 8 and nx.is_tree(g) and max(dict(g.degree).values()) < 3
    )
    expected = sorted(sum(costs[min(e), max(e)] for e in path.edges) for path in paths)
    assert [cost for cost, _ in trees.cheapest(costs, 2, 99)] == expected


def test_every_quotient_of_a_small_lattice_has_a_cycle():
    cycles = example("quotient_cycles")
    found = cycles.verdicts(cycles.gw.permutations(4))
    assert found.total() == 60 and found["another cycle"] and not found["no cycle"]
