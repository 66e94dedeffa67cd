"""The linear program of the kernel's `MarginProgram`, in exact arithmetic."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from graywalk.arrangements.shapes.double_description import Exact

_STALLS = (
    30  # pivots in a row that gain nothing, before Bland's rule takes over, which cannot cycle
)


def point_where_positive(
    forms: Sequence[Exact], columns: int, is_bounded: bool
) -> list[Fraction] | None:
    """One with coordinates between -1 and 1, if any. If it `is_bounded`, the last is 1."""
    if not forms:
        return [Fraction(0)] * (columns - 1) + [Fraction(1)]
    if not all(map(any, forms)):
        return None
    program = _Program(forms, is_bounded)
    stalls = 0
    while (basics := program.tableau @ program.values)[0] > 0:
        rises = {row: program.rise(row, basics[row]) for row in range(1, len(forms))}
        rises = {row: rise for row, rise in rises.items() if rise}
        if not rises:
            return program.point(basics)
        is_careful = stalls > _STALLS
        row = min(rises, key=lambda r: program.basic[r] if is_careful else -abs(rises[r]))
        column = program.entering_column(row, rises[row], not is_careful)
        stalls = 0 if program.tableau[0, column] else stalls + 1
        program.pivot(row, column, basics[row] + rises[row])
    return None


class _Program:
    """Its arrays are those of `MarginProgram`, in FLINT's fractions."""

    def __init__(self, forms: Sequence[Exact], is_bounded: bool) -> None:
        from flint import fmpq

        self._columns = n = len(forms[0])
        self._held = n - 1 if is_bounded else None
        # A power of 2 brings a form's size below 1, and keeps the fractions short.
        scales = [1 << sum(map(abs, form)).bit_length() for form in forms]
        rows = [[*(fmpq(x, scale) for x in form), fmpq(0)] for form, scale in zip(forms, scales)]
        self.tableau = np.array(rows[::-1], object)
        self.tableau[0, n] = fmpq(-1)
        self.tableau[1:] -= self.tableau[0]
        self.basic, self.nonbasic = list(range(n, n + len(forms))), list(range(n + 1))
        signs = [1 if x >= 0 or j == self._held else -1 for j, x in enumerate(self.tableau[0, :n])]
        self.values = np.array([*signs, 0], object)

    def rise(self, row: int, value: Any) -> Any:
        """By how much a basic variable must rise to meet its bound, or else fall."""
        is_slack = self.basic[row] >= self._columns
        return (max(0, value) if is_slack else max(-1, min(1, value))) - value

    def entering_column(self, row: int, rise: Any, takes_long_steps: bool) -> int:
        """There is one, since a low enough margin is possible anywhere."""
        entries, candidates = self.tableau[row], []
        for j, variable in enumerate(self.nonbasic):
            gain = entries[j] if (rise > 0) == (self.values[j] <= 0) else -entries[j]
            if gain > 0 and variable != self._held:
                candidates.append((abs(self.tableau[0, j]) / gain, variable, j))
        missing = abs(rise)
        for _, variable, column in sorted(candidates):
            missing -= 2 * abs(entries[column])
            if missing <= 0 or variable >= self._columns or not takes_long_steps:
                return column
            self.values[column] *= -1
        raise AssertionError("the program has no feasible point")

    def pivot(self, row: int, column: int, bound: Any) -> None:
        own, times = self.tableau[row].copy(), self.tableau[:, column].copy()
        own[column] = -1
        own /= -times[row]
        self.tableau[:, column] *= 0
        self.tableau += np.outer(times, own)
        self.tableau[row] = own
        self.basic[row], self.nonbasic[column] = self.nonbasic[column], self.basic[row]
        self.values[column] = int(bound > 0) - int(bound < 0)

    def point(self, basics: Any) -> list[Fraction]:
        """Moved off the cube's boundary, at the cost of half the margin."""
        found = dict(zip([*self.nonbasic, *self.basic[1:]], [*self.values, *basics[1:]]))
        shrunk = 1 - basics[0] / 2
        point = [
            found[j] * (shrunk / shrunk if j == self._held else shrunk)
            for j in range(self._columns)
        ]
        return [Fraction(int(x.p), int(x.q)) for x in point]
