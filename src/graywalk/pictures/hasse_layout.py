"""Places for the elements of a poset, so that each cover is a straight line that clearly rises.

A place is a complex number, and the whole is about one unit high.
"""

from typing import Any

import networkx
import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.complex128]

_LEAST_SLOPE = 0.57  # the sine of a cover's angle with the level
_SWEEPS = 30
_WORK = 3_000_000  # distances from elements to covers, over all projections that are tried


def distances_to_edges(points: Any, starts: Any, stops: Any) -> Any:
    along = stops - starts + 1e-12
    share = np.clip(((points - starts) / along).real, 0, 1)
    return np.abs(points - starts - share * along)


def clearance(places: Places, covers: Any) -> float:
    """The radius of discs that would keep off each other and off other elements' covers."""
    apart = np.ones((len(places), len(covers)), bool)
    apart[covers.T, np.arange(len(covers))] = False
    to_covers = distances_to_edges(places[:, None], *places[covers.T])[apart].min(initial=1)
    to_places = np.abs(places[:, None] - places)[~np.eye(len(places), dtype=bool)].min(initial=1)
    return float(min(to_covers, to_places / 2.6))


def ranks(count: int, covers: Any) -> tuple[Any, bool]:
    """Heights midway between the lowest and highest possible, and whether the poset is graded."""
    order = networkx.DiGraph(covers.tolist())
    order.add_nodes_from(range(count))
    rise, fall = np.zeros((2, count))
    for way, steps in ((order, rise), (order.reverse(), fall)):
        for k, layer in enumerate(networkx.topological_generations(way)):
            steps[layer] = k
    return (rise + rise.max() - fall) / 2, bool((np.diff(rise[covers], axis=1) == 1).all())


def in_layers(heights: Any, covers: Any) -> Places:
    """One unit apart both ways, in the order of the shortest covers that was found."""
    rng = np.random.default_rng(0)
    tries = [_untangled(heights, covers, rng) for _ in range(8)]
    return min(tries, key=lambda x: (np.diff(x[covers], axis=1) ** 2).sum()) + 1j * heights  # type: ignore[no-any-return]


def _untangled(heights: Any, covers: Any, rng: Any) -> Any:
    """Sort each layer by where its neighbours stand, going up and down in turn."""
    across = rng.random(len(heights))
    layers = [np.flatnonzero(heights == height) for height in np.unique(heights)]
    for sweep in range(_SWEEPS):
        way = -1 if sweep % 2 else 1
        done, next_ = covers.T[::way]
        degrees = np.bincount(next_, minlength=len(heights))
        for layer in layers[::way]:
            sums = np.bincount(next_, across[done], len(heights))
            pulls = np.where(degrees, sums / np.maximum(degrees, 1), across)[layer]
            row = layer[np.lexsort([across[layer], pulls])]
            across[row] = np.arange(len(row)) - (len(row) - 1) / 2
    return across


def projected(vertices: Any, covers: Any) -> Places | None:
    """The clearest shadow of a polytope in which the covers rise, so parallel edges stay so."""
    rng = np.random.default_rng(0)
    points = vertices - vertices.mean(axis=0)
    edges = points[covers[:, 1]] - points[covers[:, 0]]
    up = np.linalg.lstsq(edges, np.linalg.norm(edges, axis=1), rcond=None)[0]
    best, best_score = None, 0.0
    for _ in range(min(3000, 20 + _WORK // (len(points) * len(covers)))):
        tilt = rng.normal(size=len(up)) * np.linalg.norm(up) * 0.3 * rng.random()
        y, x = points @ (up + tilt), points @ rng.normal(size=len(up))
        x -= y * (x @ y) / (y @ y)
        places = x / (np.ptp(x) + 1e-9) * rng.uniform(0.6, 0.95) + 1j * y / np.ptp(y)
        score = clearance(places, covers) * min(1, _slope(places, covers) / _LEAST_SLOPE) ** 3
        best, best_score = (places, score) if score > best_score else (best, best_score)
    return best


def _slope(places: Places, covers: Any) -> float:
    along = np.diff(places[covers], axis=1)
    return float((along.imag / (np.abs(along) + 1e-12)).min(initial=1))


def eased(places: Places, covers: Any, wanted: float) -> Places:
    """Move one element at a time, until all covers are steep and the clearance is `wanted`."""
    rng, places = np.random.default_rng(0), places.copy()
    low, high = (end(places.real) + 1j * end(places.imag) for end in (np.min, np.max))
    wider = max(0, 0.9 - (high - low).real) / 2
    sweeps = int(np.clip(4000 // len(places), 8, 80))
    for sweep in range(sweeps):
        if _slope(places, covers) >= _LEAST_SLOPE and clearance(places, covers) >= wanted:
            break
        stride = 0.25 * len(places) ** -0.5 * (1.1 - sweep / sweeps)
        for v in range(len(places)):
            tried = places[v] + np.r_[0, rng.normal(0, stride, (15, 2)) @ [1, 1j]]
            tried.real = tried.real.clip(low.real - wider, high.real + wider)
            tried.imag = tried.imag.clip(low.imag, high.imag)
            places[v] = tried[_strain(places, covers, v, tried[:, None], wanted).argmin()]
    return places


def _strain(places: Places, covers: Any, v: int, tried: Places, wanted: float) -> Any:
    """What is wrong with each place that is tried for `v`."""
    mine = (covers == v).any(axis=1)
    ends, is_upper = covers[mine].sum(axis=1) - v, covers[mine, 1] == v
    others = np.delete(np.arange(len(places)), v)
    to_mine = distances_to_edges(places[others, None], tried[:, None], places[ends])
    gaps = [
        np.abs(tried - places[others]) / 2.6,
        distances_to_edges(tried, *places[covers[~mine].T]),
        to_mine[:, others[:, None] != ends],
    ]
    along = np.where(is_upper, 1, -1) * (tried - places[ends])
    level = np.maximum(0, 1.1 - along.imag / (np.abs(along) + 1e-12) / _LEAST_SLOPE)
    crowding = (np.maximum(0, 1.1 - np.hstack(gaps) / wanted) ** 2).sum(axis=1)
    return crowding + 30 * (level**2).sum(axis=1) + 1e3 * (along.imag <= 0).sum(axis=1)
