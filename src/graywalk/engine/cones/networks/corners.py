# cython: infer_types=True
"""The rule of corners: a cell is held as its extreme rays, and a unit splits it if it has both
signs on them. The cuts are those of Motzkin's double description method.

An unbounded cell may hold whole lines, which have no extreme rays. Then each is taken away by a
*pivot*, a unit of the first layer. Until its turn comes, the cell is kept only where it is 0.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.networks.faces import Faces
from cython.cimports.graywalk.engine.cones.networks.forms import Forms, units_in
from cython.cimports.graywalk.engine.cones.networks.inspector import CellRule
from cython.cimports.graywalk.engine.cones.networks.ray_store import (
    RayStore,
    has_bit,
    negative_of,
    positive_of,
    tight_of,
)
from cython.cimports.graywalk.engine.cones.quads import count_bits, leading_zeros
from cython.cimports.graywalk.engine.cones.rules.cone import Word
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, set_side
from cython.cimports.graywalk.engine.interrupts import check_interrupt

PAIRS_IN_A_WHILE = cython.declare(cython.Py_ssize_t, 1 << 20)  # about a millisecond's worth
WORK_IN_A_WHILE = 1 << 20  # in multiplications, likewise
FIRST_ROOM = 1024

Cell = cython.struct(
    start=cython.Py_ssize_t,  # of its rays in `lists`
    size=cython.int,
    layer=cython.int,
    split=cython.int,
    free_ray=cython.int,  # the first number that no cell above it uses
    free_place=cython.Py_ssize_t,  # likewise, in `lists`
    is_cut=cython.bint,
    uppers=cython.int,  # once it is cut, how many rays are above the split, on it, and below it
    middles=cython.int,
    lowers=cython.int,
)


@cython.final
@cython.cclass
class CornerRule(CellRule):
    """`cells[depth]` is on the path, and `undecided[depth]` has the other units that cut it.

    A cut writes the rays above the split, on it and below it to `lists`, from the cell's
    `free_place` on. So the rays of each side lie together. The split at a depth is that many walls
    past the `first_walls`.

    The rays that the store starts with are the `first_rays` of the whole cell, and then two for
    each pivot: its line, both ways. `line_of` has the first of those two for a pivot, and else 0.
    """

    forms: Forms
    store: RayStore
    faces: Faces
    cells: cython.pointer[Cell]
    undecided: cython.ulonglong[:, ::1]
    lists: cython.int[::1]
    lower_rays: cython.int[::1]
    lower_walls: cython.ulonglong[::1]
    pairs: cython.ulonglong[::1]
    line_of: cython.int[::1]
    first_walls: cython.int
    first_rays: cython.int
    stored_rays: cython.int
    last: cython.pointer[Cell]

    def __init__(self, tables: Any, exact: Any, is_checked: bool) -> None:
        """For a `Tables` and its `ExactCell`, which confirms every sign if it `is_checked`."""
        CellRule.__init__(self, tables.planes, min(2000, WORK_IN_A_WHILE // tables.work))
        self.forms = Forms(tables)
        self.store = RayStore(self.forms, tables, exact, is_checked)
        self.store.negative = self.negative
        self.faces = Faces(self.store)
        depths, words = tables.units + 2, max([layer.words for layer in tables.layers])
        self.cells = cython.cast(
            cython.pointer[Cell], self.keep(np.zeros(depths * cython.sizeof(Cell), "B"))
        )
        self.undecided = np.zeros((depths, words), "Q")
        self.first_walls, self.stored_rays = len(tables.walls), len(tables.rays)
        self.first_rays = self.stored_rays - 2 * len(tables.pivots)
        self.line_of = np.zeros(64 * words, np.intc)
        unit: cython.int
        for k, unit in enumerate(tables.pivots):
            self.line_of[unit] = self.first_rays + 2 * k
        self.lists = np.arange(FIRST_ROOM + self.first_rays, dtype=np.intc)
        self.lower_rays = np.zeros(self.lists.shape[0], np.intc)
        self.lower_walls, self.pairs = np.zeros((2, self.lists.shape[0]), "Q")

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def reserve(self, places: cython.Py_ssize_t) -> cython.int:
        """Make `lists` and the three arrays of a cut at least this long. Their entries stay."""
        if places > self.lists.shape[0]:
            with cython.gil:
                self.grow(2 * places)
        return 0

    @cython.cfunc
    def grow(self, places: cython.Py_ssize_t) -> cython.int:
        self.lists, self.pairs = np.resize(self.lists, places), np.resize(self.pairs, places)
        self.lower_rays = np.resize(self.lower_rays, places)
        self.lower_walls = np.resize(self.lower_walls, places)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        """As for any `Rule`. Make `cells[depth + 1]` one side of `cells[depth]`.

        The first visit cuts the parent, and the visit to its other side uses the same cut.
        """
        cell, parent = self.cells + depth + 1, self.cells + depth
        self.last, cell.is_cut = cell, False
        if not depth:
            cell.start, cell.size, cell.layer = 0, self.first_rays, 0
            cell.free_ray, cell.free_place = self.stored_rays, self.first_rays
            self.forms.wall_count = self.first_walls
            for ray in range(self.stored_rays):
                self.store.evaluate(ray, 0)
            return self.find_split(depth + 1, cython.NULL)
        wall = self.first_walls + depth - 1
        if not parent.is_cut:
            self.forms.set_last_wall(wall, parent.layer, parent.split)
            self.forms.walls[wall].sign = 0
            self.cut(parent, wall)
            parent.is_cut = True
        self.forms.wall_count, self.forms.walls[wall].sign = wall + 1, 1 - 2 * side
        cell.start = parent.free_place + (parent.uppers if side else 0)
        cell.size = parent.middles + (parent.lowers if side else parent.uppers)
        cell.layer, cell.free_ray = parent.layer, parent.free_ray + parent.middles
        cell.free_place = parent.free_place + parent.uppers + parent.middles + parent.lowers
        return self.find_split(depth + 1, cython.address(self.undecided[depth, 0]))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def find_split(self, depth: cython.int, candidates: cython.pointer[Word]) -> cython.int:
        """Decide units, and enter layers, until one cuts the cell. The result is as for `enter`.

        `candidates` are the units of its layer that are not decided, or NULL for all.
        """
        cell, undecided = self.cells + depth, cython.address(self.undecided[depth, 0])
        rays, records = cython.address(self.lists[cell.start]), self.store.records
        while True:
            layer = self.forms.layers + cell.layer
            cutting: cython.int = 0
            for word in range(layer.words):
                place = layer.first_word + word
                units: Word = candidates[word] if candidates else units_in(layer, word)
                plus: Word = 0
                minus: Word = 0
                for k in range(cell.size if units else 0):
                    plus |= positive_of(records, rays[k])[place]
                    minus |= negative_of(records, rays[k])[place]
                undecided[word] = units & plus & minus
                self.negative[place] = self.negative[place] & ~units | units & ~plus
                if not cell.layer and self.stored_rays > self.first_rays:
                    undecided[word] |= self.waiting_on_lines(word, units, candidates)
                if undecided[word]:
                    cutting += count_bits(undecided[word])
                    cell.split = 64 * word + 63 - leading_zeros(undecided[word])
            is_last: cython.bint = cell.layer == self.forms.count - 1
            if cutting:
                undecided[cell.split >> 6] ^= cython.cast(Word, 1) << (cell.split & 63)
                has_leaves: cython.bint = is_last and cutting == 1 and not self.enters_leaves
                return 2 * (64 * layer.first_word + cell.split) + has_leaves
            if is_last:
                return LEAF
            cell.layer, candidates = cell.layer + 1, cython.NULL
            self.forms.advance(cell.layer, self.negative)
            for k in range(cell.size):
                self.store.evaluate(rays[k], cell.layer)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def waiting_on_lines(
        self, word: cython.int, units: Word, candidates: cython.pointer[Word]
    ) -> Word:
        """Of some units of the first layer, those that vary along a line that the cell holds."""
        place, records = self.forms.layers[0].first_word + word, self.store.records
        varying: Word = 0
        for pivot in range(self.forms.layers[0].width):
            ray = self.line_of[pivot]
            if ray and (not candidates or has_bit(candidates, pivot)):
                varying |= positive_of(records, ray)[place] | negative_of(records, ray)[place]
        return units & varying

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def cut(self, cell: cython.pointer[Cell], wall: cython.int) -> cython.int:
        """Sort the cell's rays by their side of its split, and make those on the split."""
        self.reserve(cell.free_place + 2 * cell.size + 2)
        records, plane = self.store.records, self.forms.walls[wall].name
        rays, out = cython.address(self.lists[cell.start]), cython.address(self.lists[0])
        out += cell.free_place
        line: cython.int = 0 if cell.layer else self.line_of[cell.split]
        bit: Word = cython.cast(Word, 1) << (wall & 63)
        cell.uppers = cell.middles = cell.lowers = 0
        if line:
            self.cut_line(cell, wall, line)
            return 0
        for k in range(cell.size):
            ray = rays[k]
            is_upper = has_bit(positive_of(records, ray), plane)
            is_lower = has_bit(negative_of(records, ray), plane)
            tight = tight_of(records, ray)
            tight[wall >> 6] = tight[wall >> 6] & (bit - 1) | (0 if is_upper | is_lower else bit)
            out[cell.uppers], self.lower_rays[cell.lowers] = ray, ray
            self.lower_walls[cell.lowers] = tight[0]
            cell.uppers, cell.lowers = cell.uppers + is_upper, cell.lowers + is_lower
        if cell.uppers + cell.lowers < cell.size:
            for k in range(cell.size):
                if tight_of(records, rays[k])[wall >> 6] & bit:
                    out[cell.uppers + cell.middles] = rays[k]
                    cell.middles += 1
        self.cut_edges(cell, wall)
        for k in range(cell.lowers):
            self.lists[cell.free_place + cell.uppers + cell.middles + k] = self.lower_rays[k]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cut_line(
        self, cell: cython.pointer[Cell], wall: cython.int, line: cython.int
    ) -> cython.void:
        """A pivot's two sides have all the cell's rays, and each has half of its line.

        No ray is marked as on this wall, since the pivot is among the first walls too.
        """
        records, out = self.store.records, cython.address(self.lists[cell.free_place])
        cell.uppers, cell.middles, cell.lowers = 1, cell.size, 1
        out[0], out[cell.size + 1] = line, line + 1
        for k in range(cell.size):
            out[k + 1] = self.lists[cell.start + k]
        for ray in range(line, line + 2):
            for earlier in range(self.first_walls, wall):
                plane = self.forms.walls[earlier].name
                is_on: Word = not self.line_of[plane - 64 * self.forms.layers[0].first_word]
                set_side(tight_of(records, ray), earlier, is_on)
        for k in range(cell.size + 2):
            tight_of(records, out[k])[wall >> 6] &= (cython.cast(Word, 1) << (wall & 63)) - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def cut_edges(self, cell: cython.pointer[Cell], wall: cython.int) -> cython.int:
        """Add a middle ray for each upper ray and each of `lower_rays` that are adjacent.

        Adjacent rays share at least `enough` walls. `lower_walls` has the first word of each. Such
        `pairs` are collected without a branch, since none could be predicted.
        """
        words, enough = (wall >> 6) + 1, self.forms.columns - 2
        count: cython.int = 0
        tried: cython.Py_ssize_t = 0
        for i in range(cell.uppers):
            records, upper = self.store.records, self.lists[cell.free_place + i]
            own, others = tight_of(records, upper), cython.address(self.lower_walls[0])
            pairs, lowers, first = cython.address(self.pairs[0]), cell.lowers, own[0]
            if words == 1:
                for j in range(lowers):
                    pairs[count] = cython.cast(Word, upper) << 32 | j
                    count += count_bits(first & others[j]) >= enough
            for j in range(lowers if words > 1 else 0):
                other = tight_of(records, self.lower_rays[j])
                shared: cython.int = 0
                for word in range(words):
                    shared += count_bits(own[word] & other[word])
                pairs[count] = cython.cast(Word, upper) << 32 | j
                count += shared >= enough
            if i == cell.uppers - 1 or count + lowers >= self.pairs.shape[0]:
                self.cut_pairs(cell, wall, count)
                count = 0
            tried += lowers
            if tried > PAIRS_IN_A_WHILE:
                tried = 0
                check_interrupt()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def cut_pairs(
        self, cell: cython.pointer[Cell], wall: cython.int, count: cython.int
    ) -> cython.int:
        """Of the first `pairs`: an upper ray in the high half, and a place in `lower_rays`."""
        self.store.reserve(cell.free_ray + cell.middles + count)
        self.reserve(cell.free_place + cell.uppers + cell.middles + count + cell.lowers)
        records, words = self.store.records, (wall >> 6) + 1
        for k in range(count):
            upper: cython.int = self.pairs[k] >> 32
            lower, fresh = self.lower_rays[self.pairs[k] & 0x7FFFFFFF], cell.free_ray + cell.middles
            shared = tight_of(records, fresh)
            for word in range(words):
                shared[word] = tight_of(records, upper)[word] & tight_of(records, lower)[word]
            if self.are_adjacent(cell, upper, lower, shared, words):
                shared[wall >> 6] |= cython.cast(Word, 1) << (wall & 63)
                self.store.make_between(fresh, upper, lower, cell.layer, cell.split)
                self.lists[cell.free_place + cell.uppers + cell.middles] = fresh
                cell.middles += 1
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def are_adjacent(
        self,
        cell: cython.pointer[Cell],
        upper: cython.int,
        lower: cython.int,
        shared: cython.pointer[Word],
        words: cython.int,
    ) -> cython.bint:
        """Of two rays with enough `shared` walls: whether no third lies on them all.

        That is so if one of the two has no wall to spare, since its walls are then independent.
        """
        records = self.store.records
        of_upper: cython.int = 0
        of_lower: cython.int = 0
        for word in range(words):
            of_upper += count_bits(tight_of(records, upper)[word])
            of_lower += count_bits(tight_of(records, lower)[word])
        if min(of_upper, of_lower) < self.forms.columns:
            return True
        for k in range(cell.size):
            ray = self.lists[cell.start + k]
            missing: Word = 0
            for word in range(words):
                missing |= shared[word] & ~tight_of(records, ray)[word]
            if not missing and ray != upper and ray != lower:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def write_point(self, point: cython.p_double) -> cython.int:
        return self.faces.write_point(
            cython.address(self.lists[self.last.start]), self.last.size, point
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def mark_walls(self, planes: cython.p_uchar) -> cython.int:
        return self.faces.mark_walls(
            cython.address(self.lists[self.last.start]), self.last.size, planes
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def write_volume(self, volume: cython.p_double) -> cython.int:
        return self.faces.write_volume(
            cython.address(self.lists[self.last.start]), self.last.size, volume
        )
