"""The bottoms of a congruence's classes are a language, and some pattern classes are such."""

from collections.abc import Sequence

from graywalk.languages.language import Language, TableLanguage, TreeLanguage
from graywalk.languages.patterns import Pattern
from graywalk.languages.words import Word, to_places
from graywalk.lattices.arcs import ArcCongruence, WeakOrder
from graywalk.lattices.congruence import Congruence
from graywalk.lattices.names import named

_NAMES = {
    (False, frozenset(["231"])): "sylvester",
    (False, frozenset(["2[31]"])): "sylvester",
    (True, frozenset(["+231"])): "sylvester",
    (False, frozenset(["2[41]3", "3[41]2"])): "baxter",
    (False, frozenset(["3[51]24", "3[51]42", "24[51]3", "42[51]3"])): "generic-rectangulations",
}


def congruence_of(n: int, signed: bool, patterns: Sequence[Pattern]) -> Congruence | None:
    name = _NAMES.get((signed, frozenset(map(str, patterns))))
    return None if name is None else named(WeakOrder(n, signed), name)


def bottoms(congruence: ArcCongruence) -> Language:
    n, signed = congruence.lattice.n, congruence.lattice.signed

    def member(word: Word) -> bool:
        return congruence.is_bottom(to_places(word))

    if n == 0:
        return TableLanguage(0, signed, member, lambda: [()])
    return TreeLanguage(n, signed, member, congruence.tree, congruence.tree.walker)
