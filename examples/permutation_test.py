"""An exact test of association: how many of all pairings of y with x correlate at least as well?"""

import time

import numpy as np

import graywalk as gw

X = np.array([12, 15, 9, 20, 17, 11, 25, 14, 19, 22])
Y = np.array([31, 29, 27, 40, 30, 35, 41, 26, 33, 36])


def at_least(products, observed):
    return products >= observed


def our_way(x=X, y=Y):
    """Pairing only changes the sum of products, so that serves for the correlation."""
    code = gw.permutations(len(y))
    return gw.total(code, at_least, weights=np.outer(x, y), args=(int(x @ y),)) / code.size


def usual_way(x=X, y=Y):
    from scipy.stats import permutation_test

    options = {"permutation_type": "pairings", "alternative": "greater", "n_resamples": np.inf}
    return permutation_test((y,), lambda y, axis: y @ x, batch=50_000, **options).pvalue


if __name__ == "__main__":
    for name, way in (("graywalk", our_way), ("SciPy", usual_way)):
        start = time.perf_counter()
        print(f"{name}: p = {way():.8f} in {time.perf_counter() - start:.2f} s")
