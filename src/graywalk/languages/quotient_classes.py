"""The pattern classes that are the bottoms of a named congruence's classes."""

from collections.abc import Sequence

from graywalk.languages.patterns import Pattern

_NAMES = {
    (False, frozenset(["231"])): "sylvester",
    (False, frozenset(["2[31]"])): "sylvester",
    (True, frozenset(["+231"])): "sylvester",
    (False, frozenset(["2[41]3", "3[41]2"])): "baxter",
    (False, frozenset(["3[51]24", "3[51]42", "24[51]3", "42[51]3"])): "generic-rectangulations",
}


def congruence_name(signed: bool, patterns: Sequence[Pattern]) -> str:
    return _NAMES.get((signed, frozenset(map(str, patterns))), "")
