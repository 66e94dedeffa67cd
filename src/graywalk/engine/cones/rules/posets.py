# cython: infer_types=True
"""The rule for graphs: a cone is a partial order, and an edge cuts it if its ends are unrelated.

This is the incremental transitive closure behind Barbosa and Szwarcfiter, "Generating all the
acyclic orientations of an undirected graph" (1999). It needs no arithmetic.

A positive edge runs from its tail to its head. Vertices are numbered as the edges first meet them,
and nearly all splits are by the *low* edges, which meet only the first 64. Among those the order is
kept as bit masks. A higher edge is decided by a depth-first search along the arcs so far.

The last few splits depend only on the order among the first eight vertices. The same few orders
come again and again, so their subtrees are remembered.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.cones.walk.walker import LEAF, Rule, set_side, side_of
from cython.cimports.graywalk.engine.vectors import FIBONACCI_HASH
from cython.cimports.libc.string import memset

Edge = cython.struct(
    above_tail=cython.ulonglong,
    above_head=cython.ulonglong,
    number=cython.int,
    tail=cython.short,
    head=cython.short,
)
"""An edge that cuts a cone. Of its order, only what lies above the ends is ever asked for."""
Side = cython.struct(decided=cython.uint, negative=cython.uint, answer=cython.int, sides=cython.int)
"""A side of a remembered cone: the edges it decides, what `enter` returns, and its own sides."""
Regions = cython.struct(start=cython.int, count=cython.int, edges=cython.uint)
"""Those of a remembered cone, in `masks`. They differ in these edges."""
Slot = cython.struct(order=cython.ulonglong, sides=cython.longlong)

FEW_EDGES = cython.declare(cython.int, 8)
SPOKES = cython.declare(
    cython.int, 3
)  # further edges at one vertex, which repay two whole searches
SLOT_BITS = cython.declare(cython.int, 13)
MOST_SIDES = cython.declare(cython.int, 1 << 15)
MOST_MASKS = cython.declare(cython.int, 1 << 18)


@cython.final
@cython.cclass
class PosetRule(Rule):
    """`ends[2k]` and `ends[2k + 1]` are the tail and head of edge k.

    `stars` lists the places in `ends` of each vertex, highest edge first, from its `star_start`.
    For the searches, a vertex is `seen` if it has the current number of `searches`, and `cursor` is
    its next edge. `beside_hub` is twice the number of `hubs` for a vertex above the latest, and one
    more for a vertex below it.

    A cone's *level* is its depth less `low_depth`, where the low edges began. `edges[level]` lists
    the `cutting[level]` edges that cut it, the split last. `sides_at[depth]` is where its two
    remembered `sides` are, or 0, and `slots` finds those by the order. Edges below `lowest` meet
    only the first eight vertices. `regions_at` has an entry for each two sides, and the first is
    empty.
    """

    ends: cython.p_int
    stars: cython.p_int
    star_start: cython.p_int
    split: cython.p_int
    stack: cython.p_int
    cursor: cython.p_int
    seen: cython.p_longlong
    beside_hub: cython.p_longlong
    hubs: cython.longlong
    above: cython.p_ulonglong
    cutting: cython.p_int
    edges: cython.pointer[Edge]
    slots: cython.pointer[Slot]
    sides: cython.pointer[Side]
    sides_at: cython.p_int
    sides_used: cython.int
    regions_at: cython.pointer[Regions]
    masks: cython.p_uint
    masks_used: cython.int
    lowest: cython.int
    searches: cython.longlong
    low: cython.int
    low_vertices: cython.int
    low_depth: cython.int

    def __init__(self, ends: Any) -> None:
        """`ends` has a tail and a head for each of at least one edge, numbered as they are met."""
        count, vertices = len(ends), int(ends.max()) + 1
        met = np.maximum.accumulate(ends.max(axis=1)) + 1
        low = self.low = int(np.searchsorted(met, 64, "right"))
        Rule.__init__(self, count, (1 << 26) // (16 + count + (count - low) * 16))
        by_vertex = np.lexsort((-np.arange(2 * count), ends.reshape(-1)))
        self.ends, self.stars, self.low_vertices = (
            self.ints(ends),
            self.ints(by_vertex),
            met[low - 1],
        )
        self.star_start = self.ints(np.r_[0, np.bincount(ends.reshape(-1)).cumsum()])
        self.split = self.ints(np.full(count + 2, count))
        self.stack, self.cursor = self.ints(np.zeros(vertices)), self.ints(np.zeros(vertices))
        self.seen = cython.cast(cython.p_longlong, self.keep(np.zeros(vertices, "q")))
        self.beside_hub = cython.cast(cython.p_longlong, self.keep(np.zeros(vertices, "q")))
        self.above = cython.cast(cython.p_ulonglong, self.keep(np.zeros(vertices, "Q")))
        self.cutting = self.ints(np.zeros(low + 2))
        edges = self.keep(np.zeros((low + 2, low, cython.sizeof(Edge)), np.uint8))
        self.edges = cython.cast(cython.pointer[Edge], edges)
        self.lowest = min(32, np.searchsorted(met, 8, "right"))
        slots = self.keep(np.zeros((1 << SLOT_BITS, cython.sizeof(Slot)), np.uint8))
        sides = self.keep(np.empty((MOST_SIDES + (2 << FEW_EDGES), cython.sizeof(Side)), np.uint8))
        self.slots = cython.cast(cython.pointer[Slot], slots)
        self.sides, self.sides_used = cython.cast(cython.pointer[Side], sides), 2
        regions = self.keep(
            np.zeros((MOST_SIDES // 2 + (1 << FEW_EDGES), cython.sizeof(Regions)), "B")
        )
        self.regions_at = cython.cast(cython.pointer[Regions], regions)
        masks = self.keep(np.empty(MOST_MASKS + (FEW_EDGES << FEW_EDGES), np.uintc))
        self.masks = cython.cast(cython.p_uint, masks)
        self.sides_at = self.ints(np.zeros(count + 2))

    @cython.cfunc
    def ints(self, array: Any) -> cython.p_int:
        return cython.cast(cython.p_int, self.keep(array.astype(np.intc)))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=False)
    def enter(self, depth: cython.int, side: cython.int) -> cython.int:
        if self.sides_at[depth]:
            known = self.sides[self.sides_at[depth] + side]
            self.negative[0] ^= self.negative[0] & known.decided ^ known.negative
            self.sides_at[depth + 1], answer = known.sides, known.answer
        else:
            answer = self.enter_new(depth, side)
        if self.lists_regions:
            own = self.regions_at[self.sides_at[depth + 1] >> 1]
            self.regions, self.region_count = self.masks + own.start, own.count
            self.region_planes = own.edges
        return answer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter_new(self, depth: cython.int, side: cython.int) -> cython.int:
        """Work the answer out, and look the new cone up if it is small."""
        is_high: cython.bint = self.split[depth] >= self.low
        answer: cython.int = self.enter_high(depth) if is_high else self.enter_low(depth, side)
        self.sides_at[depth + 1] = 0
        if answer & 1 or answer >= 2 * self.lowest:
            return answer
        if self.cutting[depth + 1 - self.low_depth] <= FEW_EDGES:
            if self.sides_used > MOST_SIDES or self.masks_used > MOST_MASKS:
                memset(self.slots, 0, cython.sizeof(Slot) << SLOT_BITS)
                self.sides_used, self.masks_used = 2, 0
            self.sides_at[depth + 1] = self.remembered(depth + 1)
        return answer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def remembered(self, depth: cython.int) -> cython.int:
        """Where the sides of this cone are. Of two orders in one slot, the later stays.

        The key has a byte for each vertex: those above it. To learn which edges a side decides, it
        is entered twice, from opposite masks.
        """
        level: cython.int = depth - self.low_depth
        edges = self.edges + level * self.low
        order: cython.ulonglong = 0
        k: cython.int
        for k in range(self.cutting[level]):
            order |= (edges[k].above_tail & 255) << 8 * edges[k].tail
            order |= (edges[k].above_head & 255) << 8 * edges[k].head
        slot = self.slots + (order * FIBONACCI_HASH >> 64 - SLOT_BITS)
        if slot.order == order:
            return slot.sides
        first_word: cython.ulonglong = self.negative[0]
        sides: cython.int = self.sides_used
        self.sides_used += 2
        for k in range(2):
            known = self.sides + sides + k
            self.negative[0] = 0
            known.answer = self.enter_low(depth, k)
            known.negative = self.negative[0]
            self.negative[0] = ~self.negative[0]
            self.enter_low(depth, k)
            known.decided = known.negative | ~self.negative[0]
            known.sides = 0 if known.answer & 1 else self.remembered(depth + 1)
        self.negative[0], slot[0] = first_word, Slot(order, sides)
        if self.lists_regions:
            self.list_regions(sides, self.split[depth])
        return sides

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_regions(self, sides: cython.int, split: cython.int) -> cython.void:
        """Of a cone whose two sides are remembered, from theirs."""
        own = Regions(self.masks_used, 0, cython.cast(cython.uint, 1) << split)
        out = self.masks + own.start
        side: cython.uint
        for side in range(2):
            known = self.sides[sides + side]
            below, mask = self.regions_at[known.sides >> 1], known.negative | side << split
            own.edges |= known.decided | below.edges
            for k in range(below.count):
                out[own.count + k] = mask | self.masks[below.start + k]
            own.count += below.count
            if known.answer & 1:  # it is one region, or two
                out[own.count], own.count = mask, own.count + 1
                if known.answer != LEAF:
                    last: cython.uint = cython.cast(cython.uint, 1) << (known.answer >> 1)
                    out[own.count], own.count, own.edges = (
                        mask | last,
                        own.count + 1,
                        own.edges | last,
                    )
        self.regions_at[sides >> 1], self.masks_used = own, self.masks_used + own.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter_low(self, depth: cython.int, side: cython.int) -> cython.int:
        level: cython.int = depth - self.low_depth
        cutting: cython.int = self.cutting[level] - 1
        edge = self.edges + level * self.low + cutting
        gained: cython.ulonglong = edge.above_tail if side else edge.above_head
        return self.add_arc(depth, level, cutting, edge.head if side else edge.tail, gained)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def add_arc(
        self,
        depth: cython.int,
        level: cython.int,
        count: cython.int,
        lower: cython.int,
        gained: cython.ulonglong,
    ) -> cython.int:
        """All that lies at or below `lower` gains these vertices above it.

        Of the first `count` edges of this level, those whose ends are now related get their sides,
        and the others make the next level. The result is that of `enter`.
        """
        edges, kept = self.edges + level * self.low, self.edges + (level + 1) * self.low
        first_word: cython.ulonglong = self.negative[0]
        cutting: cython.int = 0
        k: cython.int
        for k in range(count):
            edge = edges[k]
            tail: cython.ulonglong = edge.above_tail | gained & -(edge.above_tail >> lower & 1)
            head: cython.ulonglong = edge.above_head | gained & -(edge.above_head >> lower & 1)
            along: cython.ulonglong = tail >> edge.head & 1
            against: cython.ulonglong = head >> edge.tail & 1
            if edge.number < 64:
                first_word = (first_word | against << edge.number) & ~(along << edge.number)
            elif along | against:
                set_side(self.negative, edge.number, against)
            kept[cutting] = Edge(tail, head, edge.number, edge.tail, edge.head)
            cutting += 1 - (along | against)
        self.negative[0] = first_word
        if cutting < 2:
            return 2 * kept[0].number + 1 if cutting else LEAF
        split: cython.int = kept[cutting - 1].number
        self.cutting[level + 1], self.split[depth + 1] = cutting, split
        return 2 * split

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter_high(self, depth: cython.int) -> cython.int:
        """Decide high edges by searches. If none cuts, set up the masks of the low ones."""
        k: cython.int
        hub: cython.int = -1
        for k in range(self.split[depth] - 1, self.low - 1, -1):
            tail, head = self.ends[2 * k], self.ends[2 * k + 1]
            if hub not in (tail, head):
                hub = self.new_hub(k)
            if hub in (tail, head):
                mark = self.beside_hub[tail + head - hub] - 2 * self.hubs
                if mark < 0:
                    self.split[depth + 1] = k
                    return 2 * k
                set_side(self.negative, k, mark ^ (hub == head))
            elif self.is_below(tail, head, k):
                set_side(self.negative, k, 0)
            elif self.is_below(head, tail, k):
                set_side(self.negative, k, 1)
            else:
                self.split[depth + 1] = k
                return 2 * k
        self.searches += 1
        for k in range(self.low_vertices):
            self.search(k, self.low - 1, -1)
        for k in range(self.low):
            tail, head = self.ends[2 * k], self.ends[2 * k + 1]
            self.edges[k] = Edge(self.above[tail], self.above[head], k, tail, head)
        self.low_depth = depth
        return self.add_arc(depth, 0, self.low, 0, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def new_hub(self, edge: cython.int) -> cython.int:
        """An end that this edge shares with the next few, or -1. Mark all above it and below it.

        The marks serve all those edges, since a decided one adds nothing to the order.
        """
        hub: cython.int = -1
        for end in range(2 * edge, 2 * edge + 2 if edge >= SPOKES else 0):
            shared: cython.int = 0
            for other in range(2 * (edge - SPOKES), 2 * edge):
                shared += self.ends[other] == self.ends[end]
            hub = self.ends[end] if shared == SPOKES else hub
        self.hubs += 1
        for way in range(2 if hub >= 0 else 0):
            self.stack[0] = hub
            height: cython.int = 1
            while height:
                height -= 1
                vertex = self.stack[height]
                for at in range(self.star_start[vertex], self.star_start[vertex + 1]):
                    place = self.stars[at]
                    if place // 2 <= edge:
                        break
                    far = self.ends[place ^ 1]
                    leads_there: cython.bint = side_of(self.negative, place // 2) ^ way == place & 1
                    if leads_there and self.beside_hub[far] < 2 * self.hubs:
                        self.beside_hub[far] = 2 * self.hubs + way
                        self.stack[height], height = far, height + 1
        return hub

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_below(self, lower: cython.int, upper: cython.int, edge: cython.int) -> cython.bint:
        self.searches += 1
        is_met: cython.bint = self.stars[self.star_start[upper]] // 2 > edge
        return is_met and self.search(lower, edge, upper)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search(self, start: cython.int, edge: cython.int, goal: cython.int) -> cython.bint:
        """Follow the arcs higher than `edge`, noting which of the first 64 vertices lie above."""
        height: cython.int = 0
        vertex: cython.int = start
        while True:
            if self.seen[vertex] != self.searches:
                self.seen[vertex], self.cursor[vertex] = self.searches, self.star_start[vertex]
                self.above[vertex] = cython.cast(cython.ulonglong, vertex < 64) << (vertex & 63)
            at: cython.int = self.cursor[vertex]
            if at == self.star_start[vertex + 1] or self.stars[at] // 2 <= edge:
                if not height:
                    return False
                height -= 1
                self.above[self.stack[height]] |= self.above[vertex]
                vertex = self.stack[height]
                continue
            self.cursor[vertex] += 1
            end: cython.int = self.stars[at]
            if side_of(self.negative, end // 2) == end & 1:
                self.stack[height], vertex = vertex, self.ends[end ^ 1]
                height += 1
                if vertex == goal:
                    return True
