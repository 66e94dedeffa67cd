"""Quotients of a reflection group or a simplicial arrangement, which need not be supersolvable."""

import hashlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.code.family import Family
from graywalk.code.flip_graphs import graph_of, objects_of, row_in
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, rows_of
from graywalk.errors import InputError, NotSupersolvableError, brief
from graywalk.families.quotients.interface import NO_ARCS, Congruences, GivenPair, Key
from graywalk.lattices.keys import Breach, breach_among
from graywalk.lattices.named_congruences import checked_letters
from graywalk.lattices.simplicial.cambrian import Arrow, Cambrian, diagram_edges, generating_words
from graywalk.lattices.simplicial.classes import Classes, Crossed
from graywalk.orders.listed_classes import ListedClasses

if TYPE_CHECKING:
    from graywalk.lattices.simplicial.shards import SimplicialLattice

Pair = tuple[Object, Object]


class BasedRegions:
    """A family of regions with the `base` of its lattice. The lattice is listed if it must be."""

    def __init__(self, family: Family, base: Iterable[Any] | None) -> None:
        self.family, self.code, self.group = family, GrayCode(family), family.group
        first = np.array(self.group.element(()) if self.group else family.order.row(0), np.int8)
        self.base = first if base is None else row_in(self.code, base)
        self.has_first_base = bool((self.base == first).all())
        if self.group is None:
            _ = self.lattice  # it raises if they are not simplicial

    @cached_property
    def lattice(self) -> "SimplicialLattice":
        from graywalk.lattices.simplicial.shards import SimplicialLattice

        regions = self.family.regions
        assert regions is not None
        if self.group is None and (regions.hyperplanes.affine or not regions.hyperplanes.is_whole):
            raise NotSupersolvableError(
                f"{self.code!r} has offsets or is only a part, so it is no simplicial arrangement, "
                "and its regions are made a lattice only from the first of a supersolvable one"
            )
        limits.LATTICE_REGIONS.check(self.code.size, "the quotient")
        graph, rows = graph_of(self.code), rows_of(self.code)
        rank, walls = (self.group or regions.hyperplanes).rank, np.diff(graph.starts)
        for k in np.flatnonzero(walls != rank)[:1]:
            x = self.family.form.decode(rows[k].tolist())
            raise NotSupersolvableError(
                f"the arrangement is not simplicial: the region {brief(x)} has {walls[k]} walls, "
                f"in rank {rank}. Its regions are made a lattice only if it is supersolvable, and "
                "then from code[0]",
                x,
                "hasse(base) for their partial order",
            )
        return SimplicialLattice(rows != self.base, graph.edges())

    @cached_property
    def levels(self) -> NDArray[np.intp] | None:
        """If it is supersolvable, the block of each column."""
        if self.group is not None:
            return self.group.levels
        hyperplanes = self.family.regions.hyperplanes  # type: ignore[union-attr]
        if not hyperplanes.is_supersolvable:
            return None
        level_of = {row: k for k, block in enumerate(hyperplanes.partition) for row in block}
        firsts = hyperplanes.copies.first[: len(self.base)]
        return np.array([level_of.get(first, 0) for first in firsts], int)

    def object_of(self, crossed: Crossed) -> Object:
        return self.family.form.decode(np.where(crossed, -self.base, self.base).tolist())

    def shards_of(self, pairs: Iterable[Pair]) -> set[int]:
        numbers = (
            [self.lattice.number_of(row_in(self.code, x) != self.base) for x in pair]
            for pair in pairs
        )
        return {shard for pair in numbers for shard in self.lattice.shards_between(*pair)}

    def quotient(self, name: str | None, pairs: list[Pair]) -> "ListedQuotient":
        """By the finest congruence that is so named and identifies these."""
        if name == "boolean":
            kept = set(self.lattice.shard_of[self.lattice.lower == 0].tolist())
            return self.of_congruence({*self.lattice.shards(kept), *self.shards_of(pairs)})
        if name is not None:
            pairs = pairs + self._cambrian_pairs(self._arrows_named(name))
        if (arrows := self._arrows_of(pairs)) is not None and self.group is not None:
            generators = self._cambrian_pairs(arrows)
            return ListedQuotient(self, Cambrian(self.group.reflections, arrows), generators)
        return self.of_congruence(self.shards_of(pairs))

    def of_congruence(self, shards: Iterable[int]) -> "ListedQuotient":
        congruence = self.lattice.generate(shards)
        edges = map(self.lattice.first_edge, congruence.generators)
        pairs = [(self.object_of(lower), self.object_of(upper)) for lower, upper in edges]
        return ListedQuotient(self, congruence, pairs)

    def _arrows_named(self, name: str) -> list[Arrow]:
        kind, colon, letters = name.partition(":")
        if kind != "cambrian" or self.group is None or not self.has_first_base:
            raise InputError(
                f"this code has no congruence named {brief(name)}; the names are boolean, and for "
                "a reflection_group with the identity as its base, cambrian:ORIENTATION"
            )
        edges = diagram_edges(self.group.reflections)
        letters = letters if colon else "u" * len(edges)
        letters = checked_letters(letters, "ud", len(edges), "orientation")
        return [(i, j) if letter == "u" else (j, i) for (i, j), letter in zip(edges, letters)]

    def _cambrian_pairs(self, arrows: Sequence[Arrow]) -> list[Pair]:
        assert self.group is not None
        element, words = self.group.element, generating_words(self.group.reflections, arrows)
        return [(tuple(element(word[:-1])), tuple(element(word))) for word in words]

    def _arrows_of(self, pairs: Sequence[Pair]) -> list[Arrow] | None:
        """If these are just the generators of a Cambrian congruence, its orientation."""
        if self.group is None or not self.has_first_base:
            return None
        element, given = self.group.element, set(pairs)
        arrows = [
            (i, j) if (tuple(element([j])), tuple(element([j, i]))) in given else (j, i)
            for i, j in diagram_edges(self.group.reflections)
        ]
        return arrows if given == set(self._cambrian_pairs(arrows)) else None


class ListedCongruences(Congruences):
    """`code` is the quotient of the `regions` that identifies the `pairs`."""

    def __init__(self, code: GrayCode, regions: BasedRegions, pairs: list[Pair]) -> None:
        self._code, self._regions, self._pairs = code, regions, pairs

    def finest(
        self, name: str | None, pairs: list[GivenPair], arcs: Iterable[object] | None
    ) -> Family:
        if arcs is not None:
            raise InputError(NO_ARCS)
        more = [(self._as_listed(x), self._as_listed(y)) for x, y in pairs]
        return self._regions.quotient(name, self._pairs + more)

    def _as_listed(self, x: Iterable[object]) -> Object:
        return self._regions.family.form.decode(row_in(self._regions.code, x).tolist())

    def each(self) -> Iterator[Family]:
        regions = self._regions
        congruences = regions.lattice.generate(regions.shards_of(self._pairs)).coarser()
        return (regions.of_congruence(congruence.generators) for congruence in congruences)

    def keyed(self, key: Key) -> Family | Breach:
        code, regions = self._code, self._regions
        lattice, numbers = regions.lattice, dict[Hashable, int]()
        objects = objects_of(regions.family, np.where(lattice.regions, -regions.base, regions.base))
        bottoms = objects if code == regions.code else map(code.bottom, objects)
        classes = np.array([numbers.setdefault(key(x), len(numbers)) for x in bottoms])
        edges, rising = (lattice.lower, lattice.upper), np.arange(len(classes))
        if (breach := breach_among(classes, lattice.words, rising, *edges)) is not None:
            return breach._replace(regions=[objects[k] for k in breach.regions])
        shards = lattice.shard_of[classes[lattice.lower] == classes[lattice.upper]]
        return regions.of_congruence(shards.tolist())


class ListedQuotient(Family):
    """`pairs` are the fewest covers that generate its congruence, in a fixed order."""

    def __init__(self, regions: BasedRegions, classes: Classes, pairs: list[Pair]) -> None:
        self.based, self.pairs, whole = regions, sorted(pairs, key=repr), regions.family
        order = ListedClasses(whole.order, regions.base, classes, regions.levels)
        base = None if regions.has_first_base else whole.form.decode(regions.base.tolist())
        arguments = regions.code, None, tuple(self.pairs), None, None, base
        super().__init__("quotient", arguments, "", order, whole.form, order.has_flips)
        digest = hashlib.sha256(repr((self.pairs, base)).encode()).hexdigest()[:12]
        self.summary = f"{whole}, {len(pairs)} generator{'s' * (len(pairs) != 1)}, {digest}"
        self.fingerprint = int(digest, 16)

    @property
    def base(self) -> Family:
        return self.based.family
