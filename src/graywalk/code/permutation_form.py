"""The form of permutations and signed permutations."""

from graywalk.code.form import Form, Glyph
from graywalk.engine.output.statistics import NAMES


class PermutationForm(Form):
    """A row holds `lowest` for the value 1."""

    statistics = NAMES
    entries_differ = True

    def __init__(self, n: int, signed: bool, lowest: int = 1) -> None:
        Form.__init__(self, n, range(-n if signed else lowest, n + lowest), Glyph("wires"))
        self.signed, self.lowest = signed, lowest
        self.rows_are_rearrangements = not signed
        self.weighting = None if signed else "by both"
