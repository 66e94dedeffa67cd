"""Count the order ideals of a poset, and of any subset of it."""

from collections.abc import Iterable, Iterator

from graywalk import limits
from graywalk.posets.poset import Poset, poset_of
from graywalk.progress import on_count

_BETWEEN_REPORTS = 1 << 12  # states


def depth_first(vertices: int, arcs: Iterable[tuple[int, int]]) -> Poset:
    """Each vertex in turn is numbered after those below it. The arcs have no cycle.

    So a grid goes line by line, which leaves few states. This fixes the order of the listing of
    ideals, and must never change.
    """
    lower: list[list[int]] = [[] for _ in range(vertices)]
    for tail, head in (arcs := sorted(set(arcs))):
        lower[head].append(tail)
    numbered: dict[int, None] = {}
    stack = [(-1, iter(range(vertices)))]
    while stack:
        following = next((v for v in stack[-1][1] if v not in numbered), None)
        if following is None:
            numbered[stack.pop()[0]] = None
        else:
            stack.append((following, iter(lower[following])))
    return poset_of(vertices, arcs, list(numbered)[:-1])


class IdealCounts:
    """An ideal either holds the first element, or holds nothing above that.

    Each way leaves a smaller set, whose connected parts are counted apart. Those are the *states*,
    and `_known` has their counts. Sets are bit masks.
    """

    def __init__(self, poset: Poset) -> None:
        self._above = poset.above
        self._related = [low | high for low, high in zip(poset.below, poset.above)]
        self._known: dict[int, int] = {}

    def _parts(self, elements: int) -> Iterator[int]:
        while elements:
            part = unread = elements & -elements
            elements ^= part
            while unread and elements:
                top = unread.bit_length() - 1
                reached = self._related[top] & elements
                part, elements = part | reached, elements ^ reached
                unread = unread ^ 1 << top | reached
            yield part

    def __call__(self, elements: int) -> int:
        if len(self._known) > limits.IDEAL_STATES.most:
            self._known = {}
        known, count = self._known, 1
        for part in self._parts(elements):
            count *= known.get(part) or self._of_connected(part, known)
        return count

    def _of_connected(self, elements: int, known: dict[int, int]) -> int:
        """The stack has each open state, with the parts that it leaves in its two ways."""
        stack: list[tuple[int, list[list[int]] | None]] = [(elements, None)]
        states = 0
        while stack:
            state, ways = stack.pop()
            if ways is not None:
                known[state] = _product(ways[0], known) + _product(ways[1], known)
            elif state not in known:
                rest, first = state & state - 1, (state & -state).bit_length() - 1
                ways = [list(self._parts(own)) for own in (rest, rest & ~self._above[first])]
                stack.append((state, ways))
                stack += [(part, None) for part in ways[0] + ways[1] if part not in known]
                if not (states := states + 1) % _BETWEEN_REPORTS:
                    limits.IDEAL_STATES.check(states, "the ideals")
                    on_count.get()(0)
        return known[elements]


def _product(parts: list[int], known: dict[int, int]) -> int:
    count = 1
    for part in parts:
        count *= known[part]
    return count
