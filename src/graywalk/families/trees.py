"""Binary trees and two-coloured ones, through the paper's bijections f and g."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import tree_depth
from graywalk.engine.bijections import search_trees
from graywalk.engine.catalan import TreeWalker
from graywalk.engine.jumps import jumps_between
from graywalk.families.jump_families import JumpFamily, MappedCursor
from graywalk.family import Cursor, Object, Punctuation
from graywalk.gray_code import GrayCode
from graywalk.languages.classes import SYLVESTER, avoiders
from graywalk.languages.patterns import parse_patterns
from graywalk.languages.words import Word

if TYPE_CHECKING:
    import networkx


class Rotation(NamedTuple):
    """The vertex `up` takes the place of its parent `down`, which becomes its child."""

    up: int
    down: int


def binary_trees(n: int) -> GrayCode:
    """The binary trees on `n` vertices, each one rotation from the last.

    An object is the parent of each search-tree label 1..n, with 0 for the root. `encode` gives its
    preorder, which avoids 231. A flip is a `Rotation`.

    >>> code = binary_trees(3)
    >>> code[1], code.encode(code[1]), next(code.flips())
    ((0, 3, 1), (1, 3, 2), Rotation(up=3, down=2))
    """
    return GrayCode(_BinaryTrees(tree_depth(n)))


def two_colored_trees(n: int) -> GrayCode:
    """The binary trees on `n` vertices that are blue (0) or red (1), as `(parents, colors)`.

    `encode` gives a signed permutation that avoids 23+1, and a flip is the `Jump` in it. A step
    recolours vertex 1, exchanges the colours of i and i + 1, or rotates the tree and the colours of
    an interval. If the jump crosses the middle, the colour that goes round also changes.

    >>> list(two_colored_trees(1))
    [((0,), (0,)), ((0,), (1,))]
    """
    return GrayCode(_TwoColoredTrees(tree_depth(n)))


def _children(parents: Sequence[int]) -> list[list[int]]:
    """Each vertex's left and right child, or 0. The root is the right child of 0."""
    children = [[0, 0] for _ in range(len(parents) + 1)]
    for vertex, parent in enumerate(parents, 1):
        children[parent][vertex > parent] = vertex
    return children


def _preorder(parents: Sequence[int]) -> list[int]:
    children = _children(parents)
    order, stack = [], [children[0][1]]
    while stack:
        if vertex := stack.pop():
            order.append(vertex)
            stack += reversed(children[vertex])
    return order


def _checked(tree: Iterable[int]) -> Word:
    parents = tuple(tree)
    code = binary_trees(len(parents))
    return code.decode(code.encode(parents))


def nested_tuples(tree: Iterable[int]) -> Any:
    """A tree as `(left, right)`, where the empty tree is `()`.

    >>> nested_tuples((2, 0))
    (((), ()), ())
    """
    parents = _checked(tree)
    children = _children(parents)
    nested: dict[int, Any] = {0: ()}
    for vertex in reversed(_preorder(parents)):
        nested[vertex] = tuple(nested[child] for child in children[vertex])
    return nested[children[0][1]]


def dyck_word(tree: Iterable[int]) -> Word:
    """A tree as 1, the left subtree's word, 0, the right subtree's word.

    >>> dyck_word((2, 0))
    (1, 1, 0, 0)
    """
    word: list[int] = []
    unclosed: list[int] = []
    for vertex in _preorder(_checked(tree)):
        while unclosed and unclosed[-1] < vertex:
            word.append(0)
            unclosed.pop()
        word.append(1)
        unclosed.append(vertex)
    return (*word, *[0] * len(unclosed))


def tree_graph(tree: Iterable[int]) -> "networkx.DiGraph":
    """A tree with an arc from each parent to its child, whose `side` is "left" or "right".

    >>> list(tree_graph((2, 0)).edges(data="side"))
    [(2, 1, 'left')]
    """
    import networkx

    graph = networkx.DiGraph()
    for vertex, parent in enumerate(_checked(tree), 1):
        graph.add_node(vertex)
        if parent:
            graph.add_edge(parent, vertex, side="left" if vertex < parent else "right")
    return graph


class _BinaryTrees(JumpFamily):
    def __init__(self, n: int) -> None:
        super().__init__("binary_trees", (n,), str(n), avoiders(n, [SYLVESTER[False]], False, True))

    def row_of(self, word: Word) -> Sequence[int]:
        return list(search_trees(np.array([word], np.intc))[0].tolist())

    def word_of(self, row: Sequence[int]) -> Sequence[int]:
        return _preorder(row)

    def cursor(self, index: int, backwards: bool) -> Cursor:
        if self.uneven_tree is None:
            return super().cursor(index, backwards)
        walker = TreeWalker(self.n, False, self.n, self.dtype.itemsize)
        return self.uneven_tree.start(walker, index, backwards)

    def flips_between(self, rows: NDArray[Any]) -> NDArray[np.int32]:
        # The vertex that rises is the one that becomes its parent's parent.
        before, after = rows[:-1].astype(np.intp), np.pad(rows[1:], ((0, 0), (1, 0)))
        rises = np.take_along_axis(after, before, axis=1) == np.arange(1, self.n + 1)
        return np.column_stack([rises.argmax(axis=1) + 1, before[rises]]).astype(np.int32)

    def flip(self, row: Any) -> Rotation:
        return Rotation(*row)


class _TwoColoredTrees(JumpFamily):
    """The positive entries of the full notation are the preorder. Vertex i is red if entry i of the
    right half is negative.
    """

    def __init__(self, n: int) -> None:
        plan = avoiders(n, parse_patterns("23+1", True), True, True)
        super().__init__("two_colored_trees", (n,), str(n), plan)
        self.width = 2 * n

    def _rows_of(self, words: NDArray[Any]) -> NDArray[Any]:
        full = np.hstack([-words[:, ::-1], words])
        return np.hstack([search_trees(full[full > 0].reshape(words.shape)), words < 0])

    def row_of(self, word: Word) -> Sequence[int]:
        return list(self._rows_of(np.array([word], np.intc))[0].tolist())

    def _words_of(self, preorders: NDArray[Any], red: NDArray[Any]) -> NDArray[Any]:
        positive = np.hstack([red[:, ::-1], ~red])
        full = np.zeros(positive.shape, np.intc)
        full[positive] = preorders.reshape(-1)
        return (full - full[:, ::-1])[:, self.n :]

    def word_of(self, row: Sequence[int]) -> Sequence[int]:
        preorder, red = np.array(_preorder(row[: self.n])), np.array([row[self.n :]], bool)
        return list(self._words_of(preorder, red)[0].tolist())

    def cursor(self, index: int, backwards: bool) -> Cursor:
        return MappedCursor(super().cursor(index, backwards), self.n, self, self._rows_of)

    def flips_between(self, rows: NDArray[Any]) -> NDArray[np.int32]:
        preorders = np.array([_preorder(parents) for parents in rows[:, : self.n].tolist()])
        return jumps_between(self._words_of(preorders, rows[:, self.n :] > 0), True)  # type: ignore[no-any-return]

    def flatten(self, x: Object) -> Sequence[Any]:
        parents, colors = map(tuple, x)
        return (*parents, *colors) if len(parents) == len(colors) else (None,)

    def spell(self, row: Sequence[int]) -> Object:
        return tuple(row[: self.n]), tuple(row[self.n :])

    def objects(self, blocks: Iterator[NDArray[Any]]) -> Iterator[Object]:
        return map(self.spell, super().objects(blocks))

    def punctuation(self, as_json: bool) -> Punctuation:
        comma, middle = (", ", "], [") if as_json else (" ", " | ")
        joints = [*[comma] * (self.n - 1), middle, *[comma] * (self.n - 1), ""][: self.width]
        if as_json:
            return Punctuation("", "[[", "]]" if self.n else "], []]", joints)
        return Punctuation("", "", "", joints)
