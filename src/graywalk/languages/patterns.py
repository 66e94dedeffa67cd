"""Classical, marked, vincular and mesh patterns, and what can be proved of their avoiders."""

from typing import NamedTuple

from graywalk.languages.words import Word

Cell = tuple[int, int]


class Pattern(NamedTuple):
    """The `negative` smallest entries must match negative values, and the `positive` largest ones
    positive values. The entries at i and i + 1 must be neighbours for each i in `links`.

    If the shading is more than whole columns, it is all in `shaded`. A word that avoids any of the
    `others` need not avoid this one.
    """

    entries: Word
    negative: int = 0
    positive: int = 0
    links: tuple[int, ...] = ()
    shaded: tuple[Cell, ...] = ()
    others: tuple["Pattern", ...] = ()

    def __str__(self) -> str:
        words, is_long = [], len(self.entries) > 9
        for i, value in enumerate(self.entries):
            lowest_positive = len(self.entries) - self.positive + 1
            mark = "-" if value == self.negative else "+" if value == lowest_positive else ""
            before, after = i - 1 in self.links, i in self.links
            words.append(f"{'[' * (after > before)}{mark}{value}{']' * (before > after)}")
        cells = ",".join(f"{i}{'.' * is_long}{j}" for i, j in self.shaded)
        own = (" " * is_long).join(words) + f":{cells}" * bool(cells)
        return "|".join([own, *map(str, self.others)])

    @property
    def is_classical(self) -> bool:
        return self == Pattern(self.entries)

    @property
    def alternatives(self) -> tuple["Pattern", ...]:
        return self._replace(others=()), *self.others

    @property
    def cells(self) -> set[Cell]:
        return {
            *self.shaded,
            *((i + 1, j) for i in self.links for j in range(len(self.entries) + 1)),
        }

    def with_cells(self, cells: set[Cell]) -> "Pattern":
        k = len(self.entries)
        whole = tuple(i for i in range(k - 1) if all((i + 1, j) in cells for j in range(k + 1)))
        if len(cells) == len(whole) * (k + 1):
            return Pattern(self.entries, links=whole)
        return Pattern(self.entries, shaded=tuple(sorted(cells)))

    @property
    def is_hereditary(self) -> bool:
        """Whether an avoider is sure to avoid it without its largest value too.

        That value can spoil an occurrence only from a shaded cell of the top row. If the cell is
        beside the largest entry, the value may stand in for that entry, which drops into the row
        below. Points that lie between the two change columns.
        """
        k, cells = len(self.entries), self.cells
        top = self.entries.index(k)
        for own in (i for i, j in cells if j == k):
            other = 2 * top + 1 - own
            if own not in (top, top + 1) or any(j == k - 1 and i != own for i, j in cells):
                return False
            if any(i == other and (own, j) not in cells for i, j in cells):
                return False
        return all(other.is_hereditary for other in self.others)

    def is_tame(self, signed: bool) -> bool:
        k, ends = len(self.entries), (self.entries[0], self.entries[-1])
        if signed:
            return (1 not in ends or self.positive == k) and (k not in ends or self.negative == k)
        return k not in ends and self.is_hereditary and all(p.is_tame(False) for p in self.others)

    def mirror(self) -> "Pattern":
        """The pattern that the mirror images of its occurrences make in a full notation."""
        entries = tuple(len(self.entries) + 1 - value for value in reversed(self.entries))
        return Pattern(entries, self.positive, self.negative)

    def inverse(self) -> "Pattern":
        """The pattern that its occurrences make in the inverse permutation."""
        entries = tuple(self.entries.index(value) + 1 for value in sorted(self.entries))
        own = Pattern(entries).with_cells({(j, i) for i, j in self.cells})
        return own._replace(others=tuple(other.inverse() for other in self.others))
