# cython: infer_types=True
"""Pass each flat's weight to the flats that cover it.

The normals are small integers, held in floats. They are restricted to a flat by Bareiss's
elimination, which lemma 9 of docs/exactness.md shows to be exact while all entries stay below 2^26.
One that does not raises `OverflowError`, and the caller may go on with `modular_flats.py`. The
planes that become parallel make one cover.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.flats.images import Images
from cython.cimports.graywalk.engine.flats.modular_flats import ModularFlats
from cython.cimports.graywalk.engine.flats.weights import Weight, plus, times
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.string import memcpy, memset

SMALL = cython.declare(cython.double, 2.0**26)
ENDLESS = cython.declare(cython.double, 1e300)  # only an infinite ratio is larger
NEGLIGIBLE = cython.declare(cython.double, 1e-12)  # a squared length; it only steers the images
COLOURS = cython.declare(cython.double, 1e9)  # for squared distances from 0 to 1
OFF_CENTRE = cython.declare(cython.double, 1.318)  # so that simple fractions round the same way


@cython.final
@cython.cclass
class Covers:
    """For one thread. A matrix has a row for each coordinate and a column for each plane.

    `normals` are the integers, and `spread` are unit normals whose angles the symmetries keep.
    `kinds[g, h]` equals `kinds[h, g]`, and is the same for two pairs if a symmetry takes one to the
    other. The chosen planes of a flat are those with the largest sum of kinds over its members.
    `reciprocals[k]` is 1/k.

    Of the flat in hand, `members` has the first `size` planes, `with_members` each plane's sum of
    kinds with those, and `restricted` the normals on it. Cover c is the `copies[c]` planes that are
    linked from `first[c]` by `following`. `slots` and `keys` are a hash table, which is left empty.
    """

    planes: cython.int
    rank: cython.int
    size: cython.int
    covers: cython.int
    shift: cython.int
    divisor: cython.double
    prime: cython.ulonglong
    is_modular = cython.declare(cython.bint, visibility="readonly")
    modular: ModularFlats
    leaders: cython.int[::1]
    images: Images
    normals: cython.double[:, ::1]
    spread: cython.double[:, ::1]
    restricted: cython.double[:, ::1]
    rest: cython.double[:, ::1]
    along: cython.double[::1]
    squares: cython.double[::1]
    kinds: cython.uint[:, ::1]
    with_members: cython.uint[::1]
    reciprocals: cython.ulonglong[::1]
    keys: cython.ulonglong[::1]
    slots: cython.int[::1]
    members: cython.int[::1]
    first: cython.int[::1]
    following: cython.int[::1]
    copies: cython.int[::1]
    filled: cython.int[::1]
    colours: cython.int[::1]

    def __init__(
        self, normals: Any, spread: Any, kinds: Any, reciprocals: Any, images: Images, prime: int
    ) -> None:
        """The planes must be distinct and of full rank, and `normals` below 2^26.

        `reciprocals` are modulo the `prime`. The tables are only read, but `images` must not be
        shared.
        """
        rank, planes = normals.shape
        if not (spread.shape == normals.shape and kinds.shape == (planes, planes)):
            raise ValueError("the tables do not fit the normals")
        if len(reciprocals) <= planes or images.planes != planes or rank < 3:
            raise ValueError("the tables do not fit the normals")
        self.rank, self.planes, self.images, self.prime = rank, planes, images, prime
        self.leaders, self.is_modular = np.zeros(planes, np.intc), False
        self.normals, self.spread, self.kinds, self.reciprocals = (
            normals,
            spread,
            kinds,
            reciprocals,
        )
        self.restricted, self.rest = np.zeros((2, rank, planes))
        self.along, self.squares = np.zeros((2, planes))
        self.with_members = np.zeros(planes, np.uintc)
        self.members, self.first, self.following = np.zeros((3, planes), np.intc)
        self.copies, self.filled, self.colours = np.zeros((3, planes), np.intc)
        bits = planes.bit_length() + 3
        self.shift, self.slots, self.keys = (
            64 - bits,
            np.zeros(2**bits, np.intc),
            np.zeros(2**bits, "Q"),
        )

    def use(self, modular: ModularFlats) -> None:
        """From now on, restrict the same planes in residues."""
        if (modular.planes, modular.rank) != (self.planes, self.rank):
            raise ValueError("the residues are of other normals")
        self.modular, self.is_modular = modular, True

    def pass_up(self, records: cython.ulonglong[:, ::1], rank: cython.int) -> Any:
        """For flats of this rank, the records of the images of their covers."""
        self._check(records, rank)
        found = np.empty((records.shape[0] * self.planes, records.shape[1]), "Q")
        out: cython.ulonglong[:, ::1] = found
        count: cython.Py_ssize_t = 0
        weight = cython.declare(Weight)
        with cython.nogil:
            for i in range(records.shape[0]):
                memcpy(cython.address(weight), cython.address(records[i, 0]), 16)
                self.restrict(cython.address(records[i, 2]), self.rank - rank)
                self.measure_distances()
                for cover in range(self.covers):
                    share = self.share_of(cover)
                    if share.value:
                        share = times(share, weight, self.prime)
                        memcpy(cython.address(out[count, 0]), cython.address(share), 16)
                        self.find_image(cover, cython.address(out[count, 2]))
                        count += 1
        return found[:count]

    def finish(self, records: cython.ulonglong[:, ::1]) -> Any:
        """For flats three ranks below the top, the weights that reach the next two ranks.

        Their covers are lines in a projective plane, and it is cheaper to cut each by all the
        others than to find images. All planes of a point are chosen.
        """
        self._check(records, self.rank - 3)
        lines, points, weight = Weight(0, 0), Weight(0, 0), Weight(0, 0)
        with cython.nogil:
            for i in range(records.shape[0]):
                memcpy(cython.address(weight), cython.address(records[i, 0]), 16)
                self.restrict(cython.address(records[i, 2]), 3)
                if not self.is_modular:
                    self.list_lines()
                for cover in range(self.covers):
                    share = self.share_of(cover)
                    if share.value:
                        share = times(share, weight, self.prime)
                        lines = plus(lines, share, self.prime)
                        onwards = (
                            self.shares_by_residues(cover)
                            if self.is_modular
                            else self.shares_of_points(cover)
                        )
                        points = plus(points, times(share, onwards, self.prime), self.prime)
        return (lines.residue, lines.value), (points.residue, points.value)

    def _check(self, records: cython.ulonglong[:, ::1], rank: cython.int) -> None:
        if records.shape[1] != 2 + (self.planes + 63) // 64 or not 0 <= rank <= self.rank - 2:
            raise ValueError("these are no records of such flats")

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def fraction(self, part: cython.int, whole: cython.int) -> Weight:
        return times(Weight(part, part), Weight(self.reciprocals[whole], 1.0 / whole), self.prime)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def restrict(self, flat: cython.p_ulonglong, left: cython.int) -> cython.int:
        """Take this flat in hand. `left` coordinates remain on it."""
        planes, columns = self.planes, self.rank
        sums = cython.address(self.with_members[0])
        memcpy(
            cython.address(self.restricted[0, 0]),
            cython.address(self.normals[0, 0]),
            8 * planes * columns,
        )
        memset(sums, 0, 4 * planes)
        self.size, self.divisor = 0, 1
        for h in range(planes):
            if not flat[h >> 6] >> (h & 63) & 1:
                continue
            self.members[self.size], self.size = h, self.size + 1
            kinds = cython.address(self.kinds[h, 0])
            for g in range(planes):
                sums[g] += kinds[g]
            for pivot in range(columns if columns > left and not self.is_modular else 0):
                if self.restricted[pivot, h]:
                    self.eliminate(h, pivot, columns)
                    columns -= 1
                    break
        return (
            self.group_by_residues(flat, left)
            if self.is_modular
            else self.group_parallel(flat, left)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def group_by_residues(self, flat: cython.p_ulonglong, left: cython.int) -> cython.int:
        """`filled` has the cover of each plane that leads one."""
        leaders = cython.address(self.leaders[0])
        self.modular.restrict(cython.address(self.members[0]), self.size, left, leaders)
        self.covers = 0
        for h in range(self.planes):
            if flat[h >> 6] >> (h & 63) & 1:
                continue
            if leaders[h] == h:
                self.first[self.covers], self.copies[self.covers] = -1, 0
                self.filled[h], self.covers = self.covers, self.covers + 1
            cover = self.filled[leaders[h]]
            self.following[h], self.first[cover] = self.first[cover], h
            self.copies[cover] += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=True)
    def shares_by_residues(self, line: cython.int) -> Weight:
        """As `shares_of_points`. `filled` counts the planes that each point adds."""
        leaders = cython.address(self.leaders[0])
        self.modular.cut_line(line, cython.address(self.first[0]), self.covers, leaders)
        for j in range(self.covers):
            self.filled[j] = 0
            if j != line:
                self.filled[leaders[j]] += self.copies[j]
        total, on_line = Weight(0, 0), self.size + self.copies[line]
        for j in range(self.covers):
            if self.filled[j]:
                total = plus(
                    total, self.fraction(self.filled[j], on_line + self.filled[j]), self.prime
                )
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def eliminate(self, plane: cython.int, pivot: cython.int, columns: cython.int) -> cython.int:
        """Restrict to one more plane. The last coordinate takes the place of the pivot's."""
        own, planes, divisor = cython.address(self.restricted[pivot, 0]), self.planes, self.divisor
        lead: cython.double = own[plane]
        too_large: cython.longlong = 0
        for c in range(columns):
            row = cython.address(self.restricted[c, 0])
            factor: cython.double = row[plane]
            for g in range(planes if c != pivot and (factor or lead != divisor) else 0):
                row[g] = (row[g] * lead - own[g] * factor) / divisor
                too_large |= fabs(row[g]) >= SMALL
        if pivot < columns - 1:
            memcpy(own, cython.address(self.restricted[columns - 1, 0]), 8 * planes)
        self.divisor = lead
        if too_large:
            with cython.gil:
                raise OverflowError
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def group_parallel(self, flat: cython.p_ulonglong, left: cython.int) -> cython.int:
        """A slot holds a cover's number plus 1. A direction is hashed by its quotients."""
        last_slot: cython.int = self.slots.shape[0] - 1
        self.covers = 0
        for h in range(self.planes):
            if flat[h >> 6] >> (h & 63) & 1:
                continue
            lead: cython.int = 0
            while lead < left - 1 and not self.restricted[lead, h]:
                lead += 1
            key: cython.ulonglong = lead
            for c in range(lead + 1, left):
                quotient = self.restricted[c, h] / self.restricted[lead, h]
                key = (key ^ key >> 29 ^ _bits(quotient)) * FIBONACCI_HASH
            at: cython.int = (key ^ key >> 32) * FIBONACCI_HASH >> self.shift
            while self.slots[at] and not self.are_parallel(
                h, self.first[self.slots[at] - 1], lead, left
            ):
                at = at + 1 & last_slot
            if not self.slots[at]:
                self.first[self.covers], self.copies[self.covers] = -1, 0
                self.filled[self.covers], self.covers = at, self.covers + 1
                self.slots[at] = self.covers
            cover = self.slots[at] - 1
            self.following[h], self.first[cover] = self.first[cover], h
            self.copies[cover] += 1
        for cover in range(self.covers):
            self.slots[self.filled[cover]] = 0
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def are_parallel(
        self, h: cython.int, g: cython.int, lead: cython.int, left: cython.int
    ) -> cython.bint:
        own, other = self.restricted[lead, h], self.restricted[lead, g]
        for c in range(left):
            if self.restricted[c, h] * other != self.restricted[c, g] * own:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def share_of(self, cover: cython.int) -> Weight:
        """The share of its chosen planes that are new. It puts its new planes after the members."""
        members, total = cython.address(self.members[0]), self.size
        plane = self.first[cover]
        while plane >= 0:
            members[total], total, plane = plane, total + 1, self.following[plane]
        best: cython.uint = 0
        chosen: cython.int = 0
        new: cython.int = 0
        for i in range(total - 1, -1, -1):  # the new planes come first, so most shares end early
            score: cython.uint = self.with_members[members[i]]
            # The rows of the old members serve every cover, and so are in the cache.
            kinds = cython.address(self.kinds[members[i], 0])
            for j in range(self.size, total):
                score += kinds[members[j]]
            if score > best:
                best, chosen, new = score, 0, 0
            if score == best:
                chosen, new = chosen + 1, new + (i >= self.size)
            if not new:
                return Weight(0, 0)
        return self.fraction(new, chosen)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def project_on(self, plane: cython.int) -> cython.double:
        """Set `along` to each of `rest` in the direction of this one, and return its length."""
        along, planes = cython.address(self.along[0]), self.planes
        square: cython.double = 0
        for c in range(self.rank):
            square += self.rest[c, plane] * self.rest[c, plane]
        if square < NEGLIGIBLE:
            return 0
        memset(along, 0, 8 * planes)
        for c in range(self.rank):
            row = cython.address(self.rest[c, 0])
            part: cython.double = row[plane] / sqrt(square)
            for h in range(planes):
                along[h] += row[h] * part
        return sqrt(square)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure_distances(self) -> cython.void:
        """Take the span of the members out of `spread`, which leaves `rest` and its `squares`."""
        along, squares, planes = (
            cython.address(self.along[0]),
            cython.address(self.squares[0]),
            self.planes,
        )
        memcpy(
            cython.address(self.rest[0, 0]),
            cython.address(self.spread[0, 0]),
            8 * planes * self.rank,
        )
        for h in range(planes):
            squares[h] = 1
        for i in range(self.size):
            length = self.project_on(self.members[i])
            for c in range(self.rank if length else 0):
                row = cython.address(self.rest[c, 0])
                part: cython.double = row[self.members[i]] / length
                for h in range(planes):
                    row[h] -= along[h] * part
            for h in range(planes if length else 0):
                squares[h] -= along[h] * along[h]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_image(self, cover: cython.int, out: cython.p_ulonglong) -> cython.void:
        """A plane's colour is its distance from the span of the cover's planes."""
        along, squares = cython.address(self.along[0]), cython.address(self.squares[0])
        colours = cython.address(self.colours[0])
        self.project_on(self.first[cover])
        for h in range(self.planes):
            square: cython.double = fabs(squares[h] - along[h] * along[h])
            colours[h] = cython.cast(cython.int, square * COLOURS + OFF_CENTRE)
        self.images.find(
            cython.address(self.members[0]), self.size + self.copies[cover], colours, out
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def list_lines(self) -> cython.int:
        """Put a normal of each cover into `rest`, and check that the next minors are small too."""
        largest: cython.double = 0
        for c in range(3):
            for cover in range(self.covers):
                self.rest[c, cover] = self.restricted[c, self.first[cover]]
                largest = max(largest, fabs(self.rest[c, cover]))
        if 2 * largest * largest >= SMALL * fabs(self.divisor):
            with cython.gil:
                raise OverflowError
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def shares_of_points(self, line: cython.int) -> Weight:
        """Their sum. A point on the line is a ratio, whose slot counts the planes it adds."""
        lead: cython.int = 0 if self.rest[0, line] else 1 if self.rest[1, line] else 2
        x = cython.address(self.rest[lead, 0])
        y, z = (
            cython.address(self.rest[(lead + 1) % 3, 0]),
            cython.address(self.rest[(lead + 2) % 3, 0]),
        )
        ratios, slots, keys = (
            cython.address(self.along[0]),
            cython.address(self.slots[0]),
            cython.address(self.keys[0]),
        )
        filled, copies = cython.address(self.filled[0]), cython.address(self.copies[0])
        own_x, own_y, own_z, covers, shift = x[line], y[line], z[line], self.covers, self.shift
        last_slot: cython.int = self.slots.shape[0] - 1
        endless: cython.double = ENDLESS
        for j in range(covers):
            ratio = (y[j] * own_x - x[j] * own_y) / (z[j] * own_x - x[j] * own_z)
            ratios[j] = fabs(ratio) if ratio < -endless else ratio
        count: cython.int = 0
        for j in range(covers):
            if j == line:
                continue
            key = _bits(ratios[j])
            at: cython.int = (key ^ key >> 32) * FIBONACCI_HASH >> shift
            while (slots[at] != 0) & (keys[at] != key):
                at = at + 1 & last_slot
            filled[count], count = at, count + (slots[at] == 0)
            keys[at], slots[at] = key, slots[at] + copies[j]
        total, on_line = Weight(0, 0), self.size + copies[line]
        for j in range(count):
            total = plus(
                total, self.fraction(slots[filled[j]], on_line + slots[filled[j]]), self.prime
            )
            slots[filled[j]] = 0
        return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bits(x: cython.double) -> cython.ulonglong:
    """The same for both zeros."""
    word: cython.ulonglong = 0
    x += 0.0
    memcpy(cython.address(word), cython.address(x), 8)
    return word
