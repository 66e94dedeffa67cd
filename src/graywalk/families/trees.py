"""Binary trees and two-coloured ones, through the paper's bijections f and g."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk.arguments import gray_alone, tree_depth
from graywalk.code.extras import Block
from graywalk.code.family import Family
from graywalk.code.form import Form, Glyph, Groups
from graywalk.code.gray_code import GrayCode
from graywalk.engine import options
from graywalk.engine.output.bijections import preorders, search_trees
from graywalk.engine.uneven.rules.catalan.flips import RotationWalker
from graywalk.engine.uneven.rules.catalan.rows import TreeWalker
from graywalk.errors import brief
from graywalk.languages.notation import parse_patterns
from graywalk.languages.tree_patterns import parse_tree_patterns
from graywalk.languages.words import Word
from graywalk.orders.flip_types import BinaryTreeRotations
from graywalk.orders.images import Image, OwnWalkers
from graywalk.orders.plans import SYLVESTER, avoiders, tree_avoiders
from graywalk.public import public

if TYPE_CHECKING:
    import networkx

_QUICKER_IN_LANES = 20


@public
def binary_trees(n: int, avoid: Any = (), gray: bool = True) -> GrayCode:
    """The binary trees on n vertices, with one rotation a step.

    Args:
        n: The number of vertices. They are labelled 1..n from left to right.
        avoid: A tree pattern such as "132:10", or a list of them. See docs/trees.md.
        gray: False to list the trees that avoid them in any order, without flips.

    Returns:
        A `GrayCode`. An object has the parent of each vertex, with 0 for the root, and `encode`
        gives its preorder. A flip is a `Rotation`, or with `avoid` a `Jump` in the preorder.

    Raises:
        NotZigzagError: If jumps do not list the trees that avoid the patterns.
        InputError: If n is negative, or a pattern is malformed.

    >>> code = binary_trees(3)
    >>> code[1], code.encode(code[1]), next(code.flips())
    ((0, 3, 1), (1, 3, 2), Rotation(up=3, down=2))
    >>> binary_trees(7, "132:10").size
    64
    """
    n, patterns, gray = tree_depth(n), parse_tree_patterns(avoid), gray_alone(gray)
    texts = tuple(map(str, patterns))
    if patterns:
        order = _SearchTrees(tree_avoiders(n, patterns, gray), n)
    else:
        source = avoiders(n, [SYLVESTER[False]], False, True)
        rows = partial(TreeWalker, n, False, n, source.dtype.itemsize)
        own = OwnWalkers(rows, source.dtype, partial(RotationWalker, n), BinaryTreeRotations(n))
        order = _SearchTrees(source, n, own)
    form = Form(n, range(n + 1), Glyph("tree", n))
    arguments = (n, texts, gray) if patterns or not gray else (n,)
    summary = f"{n}, avoid={brief(list(texts))}" if patterns else str(n)
    return GrayCode(Family("binary_trees", arguments, summary, order, form, gray))


@public
def two_colored_trees(n: int) -> GrayCode:
    """The binary trees whose vertices are blue (0) or red (1), with one small change a step.

    Args:
        n: The number of vertices.

    Returns:
        A `GrayCode` of pairs `(parents, colors)`. `encode` gives a signed permutation that avoids
        23+1, and a flip is the `Jump` in it. docs/trees.md says what that does to the tree.

    Raises:
        InputError: If n is negative.
        LimitError: If n is past its limit.

    >>> list(two_colored_trees(1))
    [((0,), (0,)), ((0,), (1,))]
    """
    n = tree_depth(n)
    form = Groups(2, n, (" ", " | "), range(max(1, n) + 1), Glyph("coloured tree", n))
    order = _ColoredTrees(avoiders(n, parse_patterns("23+1", True), True, True), 2 * n)
    return GrayCode(Family("two_colored_trees", (n,), str(n), order, form))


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


@public
def nested_tuples(tree: Iterable[int]) -> Any:
    """A binary tree as nested pairs.

    Args:
        tree: An object of `binary_trees`: the parent of each vertex 1..n, with 0 for the root.

    Returns:
        `(left, right)`, where the empty tree is `()`.

    Raises:
        InputError: If that is no binary search tree.

    >>> nested_tuples((2, 0))
    (((), ()), ())
    """
    parents = _checked(tree)
    children = _children(parents)
    nested: dict[int, Any] = {0: ()}
    for vertex in reversed(_preorder(parents)):
        nested[vertex] = tuple(nested[child] for child in children[vertex])
    return nested[children[0][1]]


@public
def dyck_word(tree: Iterable[int]) -> Word:
    """A binary tree as a word of balanced brackets.

    Args:
        tree: An object of `binary_trees`: the parent of each vertex 1..n, with 0 for the root.

    Returns:
        A tuple: 1, the left subtree's word, 0, and the right subtree's word.

    Raises:
        InputError: If that is no binary search tree.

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


@public
def tree_graph(tree: Iterable[int]) -> "networkx.DiGraph":
    """A binary tree as a networkx graph.

    Args:
        tree: An object of `binary_trees`: the parent of each vertex 1..n, with 0 for the root.

    Returns:
        A `DiGraph` with an arc from each parent to its child, whose `side` is "left" or "right".

    Raises:
        InputError: If that is no binary search tree.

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


def _trees_of(words: Block, colored: bool) -> NDArray[Any]:
    in_lanes = options.current().kernel("output.in_lanes", "short_search_trees")
    return (in_lanes if words.shape[1] <= _QUICKER_IN_LANES else search_trees)(words, colored)  # type: ignore[no-any-return]


class _SearchTrees(Image):
    def rows_of(self, words: Block) -> Block:
        return _trees_of(words, colored=False)

    def words_of(self, rows: Block) -> Block:
        return preorders(rows)  # type: ignore[no-any-return]


class _ColoredTrees(Image):
    """The positive entries of the full notation are the preorder. Vertex i is red if entry i of the
    right half is negative.
    """

    def rows_of(self, words: Block) -> Block:
        return _trees_of(words, colored=True)

    def words_of(self, rows: Block) -> Block:
        red, full = rows[:, self.n :] != 0, np.zeros((len(rows), 2 * self.n), rows.dtype)
        full[np.hstack([red[:, ::-1], ~red])] = preorders(rows[:, : self.n].copy()).reshape(-1)
        return (full - full[:, ::-1])[:, self.n :]
