"""Tree patterns, as in part VI of "Combinatorial generation via permutation languages"."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from graywalk import limits
from graywalk.errors import InputError, brief
from graywalk.languages.notation import listed_patterns, parse_pattern
from graywalk.languages.words import Word


class TreePattern(NamedTuple):
    """A vertex that is `contiguous` is matched by a child of its parent's image."""

    preorder: Word
    contiguous: tuple[bool, ...]

    def __str__(self) -> str:
        digits = "".join(str(int(flag)) for flag in self.contiguous[1:])
        labels = (" " * (len(self.preorder) > 9)).join(map(str, self.preorder))
        return labels + f":{digits}" * any(self.contiguous)

    def children(self) -> tuple[list[int], list[int]]:
        """Each vertex's left and right child, or 0. Here vertices go by their place in preorder."""
        sides = [0] * len(self.preorder), [0] * len(self.preorder)
        for k, label in enumerate(self.preorder[1:], 1):
            at = 0
            while child := (side := sides[label > self.preorder[at]])[at]:
                at = child
            side[at] = k
        return sides

    def _right_branch(self) -> list[int]:
        right, branch = self.children()[1], [0]
        while right[branch[-1]]:
            branch.append(right[branch[-1]])
        return branch

    @property
    def is_friendly(self) -> bool:
        *upper, largest = self._right_branch()
        child = self.children()[0][largest]
        if not (upper and child) or any(self.contiguous[k] for k in upper):
            return False
        return not (self.contiguous[largest] and self.contiguous[child])

    @property
    def is_hereditary(self) -> bool:
        """Taking out the largest vertex makes one new edge, on the right branch."""
        return self.is_friendly or not any(self.contiguous[k] for k in self._right_branch())


def parse_tree_patterns(avoid: Any) -> tuple[TreePattern, ...]:
    return tuple(sorted(set(map(_tree_pattern, listed_patterns(avoid)))))


def _tree_pattern(given: Any) -> TreePattern:
    labels, colon, digits = given.partition(":") if isinstance(given, str) else (given, "", "")
    pattern, digits = parse_pattern(labels, signed=False), "".join(digits.split())
    k, name = len(pattern.entries), f"the tree pattern {brief(given)}"
    if pattern.cells or pattern.others:
        raise InputError(f'{name} must be a preorder and digits alone, like "132:10"')
    limits.TREE_PATTERN.check(k, name)
    if not _is_preorder(pattern.entries):
        raise InputError(f"{name} is no preorder of a tree, since it contains 231")
    if colon and (len(digits) != k - 1 or set(digits) - set("01")):
        raise InputError(f"{name} needs a 0 or 1 for each of the {k - 1} vertices after its root")
    return TreePattern(pattern.entries, tuple(digit == "1" for digit in digits.zfill(k)))


def _is_preorder(word: Iterable[int]) -> bool:
    least, waiting = 0, [limits.TREE_PATTERN.most + 1]
    for label in word:
        if label < least:
            return False
        while waiting[-1] < label:
            least = waiting.pop()
        waiting.append(label)
    return True
