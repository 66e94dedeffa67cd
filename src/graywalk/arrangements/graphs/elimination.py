"""Perfect elimination orderings. Vertices are 0..n-1, and a vertex comes after its clique."""

import heapq
from collections.abc import Collection, Iterator, Mapping, Sequence

Adjacency = Sequence[Collection[int]]
SignedAdjacency = Sequence[Mapping[tuple[int, int], int]]
"""For each vertex, its edges by other end and sign."""


def elimination_ordering(adjacent: Adjacency) -> tuple[list[int], list[int]]:
    """A perfect elimination ordering and [], or else [] and a chordless cycle, in linear time.

    The vertices' own order is kept if it is one.
    """
    order = list(range(len(adjacent)))
    if _first_failure(adjacent, order) is None:
        return order, []
    order = _maximum_cardinality_search(adjacent)
    failure = _first_failure(adjacent, order)
    if failure is None:
        return order, []
    return [], _chordless_cycle(adjacent, order[:failure], order[failure])


def _maximum_cardinality_search(adjacent: Adjacency) -> list[int]:
    """Always take a vertex with the most neighbours taken (Tarjan and Yannakakis)."""
    weight = [0] * len(adjacent)
    buckets = [list(reversed(range(len(adjacent))))]
    order = []
    while buckets:
        if not buckets[-1]:
            buckets.pop()
            continue
        vertex = buckets[-1].pop()
        if weight[vertex] != len(buckets) - 1:
            continue
        order.append(vertex)
        weight[vertex] = -1
        buckets.append([])
        for other in adjacent[vertex]:
            if weight[other] >= 0:
                weight[other] += 1
                buckets[weight[other]].append(other)
    return order


def _first_failure(adjacent: Adjacency, order: Sequence[int]) -> int | None:
    """The first place whose earlier neighbours are no clique."""
    place: dict[int, int] = {}
    for vertex in order:
        earlier = [other for other in adjacent[vertex] if other in place]
        if len(earlier) > 1 and _gap(adjacent, earlier, place):
            return len(place)
        place[vertex] = len(place)
    return None


def _gap(
    adjacent: Adjacency, vertices: Collection[int], place: Mapping[int, int]
) -> tuple[int, int] | None:
    """Two vertices that no edge joins. In a perfect ordering, only the latest needs checking."""
    latest = max(vertices, key=place.__getitem__)
    for vertex in vertices:
        if vertex != latest and vertex not in adjacent[latest]:
            return latest, vertex
    return None


def _chordless_cycle(adjacent: Adjacency, chordal: Sequence[int], vertex: int) -> list[int]:
    """Find it where `vertex` spoils the perfectly ordered part `chordal`.

    Without the neighbours of `vertex`, some component touches two of them that no edge joins.
    """
    place = {other: index for index, other in enumerate(chordal)}
    near = place.keys() & set(adjacent[vertex])
    unseen = place.keys() - near
    for start in chordal:
        if start not in unseen:
            continue
        component = _search(adjacent, start, unseen)
        unseen.difference_update(component)
        touched = {other for inner in component for other in adjacent[inner] if other in near}
        if touched and (ends := _gap(adjacent, sorted(touched), place)):
            came_from = _search(adjacent, ends[0], component.keys() | {ends[1]})
            cycle = [vertex, ends[1]]
            while cycle[-1] != ends[0]:
                cycle.append(came_from[cycle[-1]])
            return cycle
    raise AssertionError("maximum cardinality search failed on a chordal graph")


def _search(adjacent: Adjacency, start: int, allowed: Collection[int]) -> dict[int, int]:
    """Breadth first: for each vertex reached, the one before it on a shortest path."""
    came_from, queue = {start: start}, [start]
    for vertex in queue:
        for other in adjacent[vertex]:
            if other in allowed and other not in came_from:
                came_from[other] = vertex
                queue.append(other)
    return came_from


def signed_elimination(edges_at: SignedAdjacency) -> list[int]:
    """Remove simplicial vertices, the latest first, for as long as there is one.

    Returns those removed, the last removed first. If that is all, it is a signed perfect
    elimination ordering.
    """
    removed: dict[int, None] = {}
    checks = [_obstacles(edges_at, vertex, removed) for vertex in range(len(edges_at))]
    waiting: dict[int, list[int]] = {}
    ready = [-vertex for vertex in reversed(range(len(edges_at)))]
    awaited: dict[int, tuple[int, int]] = {}
    while ready:
        vertex = -heapq.heappop(ready)
        obstacle = next(checks[vertex], None)
        if obstacle is not None:
            awaited[vertex] = obstacle
            for other in obstacle:
                waiting.setdefault(other, []).append(vertex)
            continue
        removed[vertex] = None
        for other in waiting.pop(vertex, ()):
            if vertex in awaited.get(other, ()):
                del awaited[other]
                heapq.heappush(ready, -other)
    return list(reversed(removed))


def _obstacles(
    edges_at: SignedAdjacency, vertex: int, removed: Collection[int]
) -> Iterator[tuple[int, int]]:
    """Pairs of neighbours that lack the edge their own force. Resume it once one is removed."""
    clique: list[tuple[int, int]] = []
    has_loop = (vertex, -1) in edges_at[vertex]
    for one, sign in edges_at[vertex]:
        if one == vertex:
            continue
        if has_loop and one not in removed and (one, -1) not in edges_at[one]:
            yield one, one
        if one in removed:
            continue
        clique = [edge for edge in clique if edge[0] not in removed]
        for other, other_sign in clique:
            missing = (other, sign * other_sign) not in edges_at[one]
            if missing and one not in removed and other not in removed:
                yield one, other
        clique.append((one, sign))
