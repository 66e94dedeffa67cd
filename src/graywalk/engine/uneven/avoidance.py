"""The rule for any hereditary language: try the new value at each place of the fibre."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.graywalk.engine.uneven.places import LanguageWalker

UNBOUNDED = cython.declare(cython.int, 1 << 30)

Step = cython.struct(
    left=cython.int,
    right=cython.int,
    left_linked=cython.int,
    right_linked=cython.int,
    least=cython.int,
    most=cython.int,
    free=cython.int,
)


@cython.final
@cython.cclass
class Matcher:
    """Finds patterns in `word`, matching their entries from the largest down.

    A step names the earlier steps that stand next to its left and right, whether it must touch
    them, and the values it may take. It is `free` if no later step stands next to it, and then
    only its largest choice matters. `found[t + 2]` is the position of step t; before those come
    the two ends of the word.
    """

    steps: cython.int[:, :, ::1]
    sizes: cython.int[::1]
    word: cython.int[::1]
    found: cython.int[::1]

    def __init__(self, steps: Any, sizes: Any, longest: int) -> None:
        self.steps, self.sizes = steps, sizes
        self.word = np.zeros(longest + 1, np.intc)
        self.found = np.full(steps.shape[1] + 4, -1, np.intc)

    def avoids(self, word: Sequence[int]) -> bool:
        if len(word) >= self.word.shape[0]:
            raise BufferError("no room for the word")
        i: cython.int
        for i, value in enumerate(word):
            self.word[i] = value
        self.found[1] = len(word)
        return not self.occurs(0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def occurs(self, anchors: cython.int) -> cython.bint:
        """Whether any pattern occurs with its first `anchors` steps where `found` has them."""
        found: cython.p_int = cython.address(self.found[0])
        word: cython.p_int = cython.address(self.word[0])
        pattern: cython.int
        for pattern in range(self.sizes.shape[0]):
            steps = cython.cast(cython.pointer[Step], cython.address(self.steps[pattern, 0, 0]))
            size: cython.int = self.sizes[pattern]
            if anchors and not steps[0].least <= word[found[2]] <= steps[0].most:
                continue
            if (
                anchors > 1
                and size > 1
                and not found[steps[1].left] < found[3] < found[steps[1].right]
            ):
                continue
            if anchors >= size or _completes(steps, anchors, size, word, found):
                return True
        return False


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _completes(
    steps: cython.pointer[Step],
    done: cython.int,
    size: cython.int,
    word: cython.p_int,
    found: cython.p_int,
) -> cython.bint:
    position: cython.int
    below: cython.int = word[found[done + 1]] if done else UNBOUNDED
    while done < size:
        step = steps + done
        left: cython.int = found[step.left]
        right: cython.int = found[step.right]
        first: cython.int = max(left + 1, right - 1 if step.right_linked else 0)
        stop: cython.int = min(right, left + 2 if step.left_linked else right)
        most: cython.int = min(step.most, below - 1)
        if not step.free:
            for position in range(first, stop):
                if step.least <= word[position] <= most:
                    found[done + 2] = position
                    if _completes(steps, done + 1, size, word, found):
                        return True
            return False
        below = -UNBOUNDED - 1
        for position in range(first, stop):
            below = max(below, word[position] if word[position] <= most else -UNBOUNDED - 1)
        if below < step.least:
            return False
        done += 1
    return True


@cython.cclass
class MemberWalker(LanguageWalker):
    """Asks a Python function for the allowed places below a parent."""

    allowed: object

    def ask(self, allowed: Callable[[list[int]], Sequence[int]]) -> None:
        self.allowed = allowed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        with cython.gil:
            return self.expand_in_python(level)

    @cython.cfunc
    def expand_in_python(self, level: cython.int) -> cython.int:
        row: cython.p_uchar = cython.address(self.rows[level, 0])
        places = self.allowed([entry(row, i, self.entry_bytes) for i in range(level)])  # type: ignore[operator]
        digit: cython.int
        for digit, place in enumerate(places):
            self.places[level, digit] = place
        return len(places)


@cython.cclass
class PatternWalker(LanguageWalker):
    """The parent avoids the patterns, so an occurrence in a child has the new value as its largest.

    Classical unsigned patterns also `inherit`: a place that was shut stays shut, and a new
    occurrence has the two largest values.
    """

    matcher: Matcher
    inherit: cython.bint

    def avoid(self, matcher: Matcher, inherit: bool) -> None:
        self.matcher, self.inherit = matcher, inherit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def expand(self, level: cython.int) -> cython.int:
        word: cython.p_int = cython.address(self.matcher.word[0])
        found: cython.p_int = cython.address(self.matcher.found[0])
        places: cython.p_int = cython.address(self.places[level, 0])
        length: cython.int = 2 * level + 2 if self.signed else level + 1
        self.write_first_child(level, word)
        anchors: cython.int = 2 if self.inherit and level else 1
        candidates: cython.int = self.candidates(level, places, length)
        previous: cython.int = self.places[level - 1, self.digit[level - 1]] if level else 0
        position: cython.int = length - 1
        count: cython.int = 0
        i: cython.int
        found[1] = length
        for i in range(candidates):
            place: cython.int = places[i]
            while position > length - 1 - place:
                _hop_left(word, position, length if self.signed else 0)
                position -= 1
            found[2], found[3] = position, level - 1 - previous + (place > previous)
            if not self.matcher.occurs(anchors):
                places[count] = place
                count += 1
        return count

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def write_first_child(self, level: cython.int, word: cython.p_int) -> cython.void:
        row: cython.p_uchar = cython.address(self.rows[level, 0])
        right_half: cython.p_int = word + level + 1 if self.signed else word
        size: cython.Py_ssize_t = self.entry_bytes
        i: cython.int
        for i in range(level):
            right_half[i] = entry(row, i, size)
        right_half[level] = level + 1
        if self.signed:
            for i in range(level + 1):
                word[level - i] = -right_half[i]

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def candidates(self, level: cython.int, out: cython.p_int, length: cython.int) -> cython.int:
        i: cython.int
        if not self.inherit or level == 0:
            for i in range(length):
                out[i] = i
            return length
        # The place that the parent's largest value took is now two, one on each side of it.
        taken: cython.int = self.digit[level - 1]
        for i in range(self.count[level - 1] + 1):
            out[i] = self.places[level - 1, i - (i > taken)] + (i > taken)
        return self.count[level - 1] + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _hop_left(word: cython.p_int, position: cython.int, mirrored_length: cython.int) -> cython.void:
    word[position - 1], word[position] = word[position], word[position - 1]
    if mirrored_length:
        word[mirrored_length - position] = -word[position - 1]
        word[mirrored_length - 1 - position] = -word[position]
