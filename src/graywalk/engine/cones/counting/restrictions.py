"""Count regions without listing them, by deletion and restriction (Zaslavsky, 1975).

The regions that a plane adds are as many as the earlier planes cut on it. So the count recurs on
each plane's restriction, in one dimension less. Three lines through the origin of R^2 give 2 + 2 +
2: the first makes two regions, and on each later one the others cut just one point.

The count comes as a polynomial in t, whose coefficients are the Whitney numbers: `tally[k, n]` is
how often t^k (1 + t)^n occurs. That term stands for n independent planes after k restrictions.
"""

import cython
import numpy as np


@cython.cclass
class Restrictions:
    """A subclass keeps the distinct planes of each level, in `rank - level` coordinates.

    Level 0 has them all. `terms` is the kernel's view of `tally`. Another thread may set `stopped`,
    and so does the end of a positive `budget` of restrictions.
    """

    def __init__(self, planes: int, rank: int) -> None:
        self.planes, self.rank, self.budget = planes, rank, 0
        self.terms = self.tally = np.zeros((rank + 1, rank + 1), np.ulonglong)

    def restrict_to(self, level: cython.int, plane: cython.int) -> cython.int:
        """Make the next level from the planes before this one, and return how many differ."""
        return 0

    def swap(self, level: cython.int, one: cython.int, other: cython.int) -> cython.void:
        """Let two planes change places. Only `FlatWalker` needs that.

        It also needs `restrict_to` to set `becomes[i]`, the place of plane i in the new level.
        """

    def count_points(self, level: cython.int, count: cython.int) -> cython.int:
        """In three coordinates, the sum of what `restrict_to` gives for each plane."""
        points: cython.int = 0
        plane: cython.int
        for plane in range(1, count):
            points += self.restrict_to(level, plane)
        return points

    def add_all(self) -> None:
        """Tally the whole arrangement."""
        with cython.nogil:
            self.count(0, self.planes)

    def add(self, paths: cython.int[:, ::1]) -> None:
        """For each path, tally the restriction to its plane of each level, if there are such."""
        k: cython.Py_ssize_t
        level: cython.int
        count: cython.int
        with cython.nogil:
            for k in range(paths.shape[0]):
                level, count = 0, self.planes
                while level < paths.shape[1] and paths[k, level] < count:
                    count = self.restrict_to(level, paths[k, level])
                    level += 1
                if level == paths.shape[1]:
                    self.count(level, count)
                if self.stopped:
                    break

    def count(self, level: cython.int, count: cython.int) -> cython.int:
        """Tally the first `count` planes of this level, and say whether they are independent.

        If those before a plane stay independent on it, they are so anyway, and their term needs no
        more work.
        """
        if count <= 2:
            self.terms[level, count] += 1
            return True
        if self.rank - level <= 3:
            self.terms[level, 1] += 1
            self.terms[level + 1, 1] += count - 1
            if self.rank - level == 2:
                return False
            points: cython.int = self.count_points(level, count)
            self.terms[level + 2, 1] += points - (count - 1)
            return count == points == 3
        plane: cython.int
        for plane in range(count - 1, 1, -1):
            self.budget -= 1
            if not self.budget:
                self.stopped = True
            if self.stopped:
                return False
            kept: cython.int = self.restrict_to(level, plane)
            if self.count(level + 1, kept) and kept == plane:
                self.terms[level, plane] += 1
                return plane == count - 1
        self.terms[level, 2] += 1
        return False
