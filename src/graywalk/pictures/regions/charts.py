"""Ways to lay the sphere, or a plane at height 1, flat on the page."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from graywalk.pictures.regions.cells import Cells, Floats, Wall, geodesic, unit

_UNSEEN = 1e-4  # of the picture's width


class Chart(ABC):
    """What is drawn lies between minus `reach` and `reach`."""

    reach: Floats
    probes: Floats = np.zeros((0, 3))
    """Points at which to try labels, besides random ones."""
    is_stretched, is_straight = False, True

    @abstractmethod
    def project(self, points: Floats) -> Floats: ...

    @abstractmethod
    def room(self, points: Floats) -> Floats:
        """How far each is drawn from the nearest wall or border."""

    def path(self, start: Floats, stop: Floats, count: int = 24) -> Floats:
        """Points along the great circle."""
        return geodesic(start, stop, count)

    def pieces(self, path: Floats) -> list[Floats]:
        return [self.project(path)]

    def doors(self, wall: Wall) -> Floats:
        """Points where a step may cross it."""
        return geodesic(wall.ends[0], wall.ends[1], 21)[3:-3]


class Stereographic(Chart):
    def __init__(self, cells: Cells, pole: Floats) -> None:
        through = cells.normals[np.abs(cells.normals @ pole).argmin()]
        self._frame = np.array([through, np.cross(pole, through), pole])
        self._circles = cells.normals @ self._frame.T
        tilts = np.abs(self._circles[:, 2][np.abs(self._circles[:, 2]) > 1e-6])
        farthest = ((1 + np.sqrt(1 - np.minimum(tilts, 1) ** 2)) / tilts).max()
        self.reach = np.full(2, max(farthest * 1.08, 1.7))

    def project(self, points: Floats) -> Floats:
        local = points @ self._frame.T
        return local[..., :2] / np.maximum(1 - local[..., 2:], 1e-9)  # type: ignore[no-any-return]

    def room(self, points: Floats) -> Floats:
        # A row for each circle and a column for each point, since NumPy is slow on short rows.
        x, y = np.ascontiguousarray(self.project(points).T)
        a, b, c = self._circles.T[:, :, None]
        level = a * x + b * y + c * ((x * x + y * y - 1) / 2)
        slope = np.sqrt((a + c * x) ** 2 + (b + c * y) ** 2)
        to_circles = (2 * np.abs(level) / (slope + 1)).min(axis=0)
        to_border = np.minimum(self.reach[0] - np.abs(x), self.reach[1] - np.abs(y))
        return np.minimum(to_circles, to_border * 0.6)  # type: ignore[no-any-return]


class Hemispheres(Chart):
    """The front and the back, side by side. Areas keep their sizes, so the rim is not crowded."""

    centres = np.array([[-1.06, 0], [1.06, 0]])
    reach = np.array([2.06, 1])

    def __init__(self, cells: Cells, frame: Floats) -> None:
        self._frame, self._walls = frame, np.vstack([cells.normals, frame[2]])

    def seen(self, points: Floats, side: Any) -> Floats:
        """From the front if `side` is 1, and from behind if it is -1."""
        x, y, z = (points @ self._frame.T).T
        flat = np.column_stack([x * side, y]) / np.sqrt(1 + np.abs(z))[:, None]
        return flat + self.centres[(1 - side) // 2]  # type: ignore[no-any-return]

    def project(self, points: Floats) -> Floats:
        return self.seen(points, np.where(points @ self._frame[2] > 0, 1, -1))

    def room(self, points: Floats) -> Floats:
        return np.abs(points @ self._walls.T).min(axis=1) * 0.5**0.5  # type: ignore[no-any-return]

    def path(self, start: Floats, stop: Floats, count: int = 24) -> Floats:
        near, far = start @ self._frame[2], stop @ self._frame[2]
        if near * far > -1e-12:
            return geodesic(start, stop, count)
        rim = unit(start * abs(far) + stop * abs(near))
        return np.vstack([geodesic(start, rim, count), geodesic(rim, stop, count)[1:]])

    def pieces(self, path: Floats) -> list[Floats]:
        found = []
        for side in (1, -1):
            shown = np.flatnonzero(side * path @ self._frame[2] > -1e-7)
            runs = np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1)
            found += [self.seen(path[run], side) for run in runs if len(run) > 1]
        return found


class Plane(Chart):
    """To scale, or else with each axis stretched so that the crossings are evenly spaced on it.

    Stretching may bend a slanted line. `is_straight` says that it has bent none.
    """

    def __init__(self, cells: Cells, evenly: bool) -> None:
        from scipy.spatial import KDTree

        self._knots = []
        for values in np.sort(cells.rays[:, :2] / cells.rays[:, 2:], axis=0).T:
            apart = np.r_[True, np.diff(values) > 1e-9 * np.ptp(values)]
            self._knots.append(values[apart] if evenly else values[[0, -1]])
        self.reach, self.is_stretched = np.ones(2), evenly
        grid = np.linspace(-1, 1, 90)[1:-1] + 1e-4
        self.probes = self._lifted(np.stack(np.meshgrid(grid, grid * 0.999), -1).reshape(-1, 2))
        ends = [wall.ends for wall in (*cells.walls, *cells.rims)]
        walls = [self.project(self.path(start, stop, 200)) for start, stop in ends]
        self._drawn = KDTree(np.vstack([[[9, 9]], *walls]))
        self.is_straight = all(np.linalg.matrix_rank(w - w[0], _UNSEEN) < 2 for w in walls)

    def project(self, points: Floats) -> Floats:
        axes = zip((points[:, :2] / points[:, 2:]).T, self._knots)
        return np.column_stack([np.interp(x, at, np.linspace(-1, 1, len(at))) for x, at in axes])

    def _lifted(self, flat: Floats) -> Floats:
        axes = [np.interp(x, np.linspace(-1, 1, len(at)), at) for x, at in zip(flat.T, self._knots)]
        return np.column_stack([*axes, np.ones(len(flat))])

    def room(self, points: Floats) -> Floats:
        flat = self.project(points)
        return np.minimum(self._drawn.query(flat)[0], 1 - np.abs(flat).max(axis=1))  # type: ignore[no-any-return]

    def path(self, start: Floats, stop: Floats, count: int = 24) -> Floats:
        """The line is drawn straight between knots, so points that are even there stay on it."""
        start, stop = start / start[2], stop / stop[2]
        moving = np.flatnonzero(np.abs(stop - start)[:2] > 1e-12)
        shares = np.concatenate(
            [[0, 1], *((self._knots[k] - start[k]) / (stop - start)[k] for k in moving)]
        )
        shares = np.unique(shares.clip(0, 1))
        bends = self.project(start + shares[:, None] * (stop - start))
        covered = np.r_[0, np.hypot(*np.diff(bends, axis=0).T).cumsum()]
        even = np.interp(np.linspace(0, covered[-1], count), covered, shares)
        return start + np.union1d(even, shares)[:, None] * (stop - start)  # type: ignore[no-any-return]

    def doors(self, wall: Wall) -> Floats:
        points = self.path(wall.ends[0], wall.ends[1], 21)
        along = np.hypot(*(self.project(points) - self.project(points[:1])).T)
        return points[np.abs(along / max(along[-1], 1e-12) - 0.5) < 0.36]  # type: ignore[no-any-return]
