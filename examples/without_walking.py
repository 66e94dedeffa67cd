"""Six jobs on far more objects than could be visited. The data are made up."""

import time

import numpy as np

import graywalk as gw

_RNG = np.random.default_rng(6)
SCORES = _RNG.integers(0, 100, 50)  # the first half were treated
INVOICES = _RNG.integers(10_000, 5_000_000, 36).tolist()  # in cents
PAID = 3, 8, 13, 21, 34
PAYMENT = sum(INVOICES[k] for k in PAID)
_STOPS = _RNG.random(17) + 1j * _RNG.random(17)
DISTANCES = np.rint(1000 * np.abs(_STOPS[:, None] - _STOPS)).astype(int)
DELIVERIES = [(stop, stop + 1) for stop in range(1, 17, 2)]  # each parcel is fetched first


def exact_test(scores=SCORES):
    """The share of all splits into halves in which the first does as well as the treated did."""
    splits, observed = (
        gw.combinations(len(scores), len(scores) // 2),
        scores[: len(scores) // 2].sum(),
    )
    return gw.total(splits, lambda total: total >= observed, weights=scores) / splits.size


def invoices():
    """Every set of invoices that adds up to the payment."""
    chosen = gw.binary_strings(len(INVOICES)).where(INVOICES, equal=PAYMENT)
    return [tuple(np.flatnonzero(bits).tolist()) for bits in chosen]


def tour(stops=17):
    """The shortest round from the depot, which is stop 0."""
    arcs = [(0, stop) for stop in range(1, stops)] + [arc for arc in DELIVERIES if arc[1] < stops]
    rounds = gw.linear_extensions({"nodes": range(stops), "edges": arcs})
    return gw.minimum(rounds, None, weights=gw.consecutive(DISTANCES[:stops, :stops], closed=True))


def subsets():
    """Those of 17 of the numbers up to 34 with the sum 200."""
    return gw.combinations(34, 17).where(range(1, 35), equal=200)


def is_safe(columns, k):
    """Whether the queen in row k is on no diagonal with an earlier one."""
    for row in range(k - 1):  # noqa: SIM110 (Numba compiles no generator)
        if abs(columns[k - 1] - columns[row]) == k - 1 - row:
            return False
    return True


def queens(n=12):
    return gw.permutations(n).where(prefix=is_safe).size


def eulerian_numbers():
    return gw.distribution(gw.permutations(40), "descents")


if __name__ == "__main__":
    for job in (
        exact_test,
        invoices,
        tour,
        lambda: subsets().size,
        queens,
        lambda: eulerian_numbers()[2],
    ):
        start = time.perf_counter()
        print(f"{str(job())[:100]}, in {time.perf_counter() - start:.2f} s")
