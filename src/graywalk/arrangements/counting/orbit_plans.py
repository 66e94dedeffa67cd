"""Whether to work by orbits of flats, and the tables that `engine/flats` then needs."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graywalk import limits
from graywalk.arrangements.linear_algebra.echelon import ExactEchelon
from graywalk.arrangements.linear_algebra.primes import PRIME_BITS, WORD, moduli
from graywalk.arrangements.linear_algebra.short_integers import SMALL_ENTRY, bits_of_minors
from graywalk.arrangements.symmetry.planes import position_of
from graywalk.arrangements.symmetry.search import automorphisms, mixed, product_classes
from graywalk.arrangements.symmetry.stabiliser_chains import LikelyChain, orbit_numbers
from graywalk.engine import options
from graywalk.engine.flats.images import Images
from graywalk.engine.flats.modular_flats import ModularFlats
from graywalk.engine.flats.table import FlatTable
from graywalk.errors import in_figures, warn
from graywalk.jobs.workers import Work

Records = NDArray[np.ulonglong]

_BYTES_A_PAIR = 50  # of planes, in all tables at their peak
_AT_ONCE = 64  # flats for one call of the kernel, which needs room for all their covers


class Plan(NamedTuple):
    """Weights on their way mean something only with the same, so a checkpoint holds the first four.

    The `normals` are small integers in floats, or else lists of Python's integers. Plane k is the
    echelon's plane `shuffled[k]`.
    """

    normals: Any
    vectors: Any
    generators: Any
    kinds: Any
    shuffled: Any = None

    @property
    def integers(self) -> NDArray[np.object_]:
        return np.array([list(map(int, row)) for row in self.normals], object)


def plan_of(echelon: ExactEchelon, least_order: int, holds_the_last: bool = False) -> Plan | None:
    """None if the group is smaller, or cannot be used. It may be made to fix the last plane."""
    planes, is_forced = len(echelon.unit), options.current().by_symmetry
    if _BYTES_A_PAIR * planes**2 > max(limits.SURELY_THERE, limits.memory()):
        warn(f"memory is too short to seek symmetries of {planes} hyperplanes, so this may be slow")
        return None
    vectors, gap, confirm = position_of(echelon)
    if not is_forced and _most_symmetries(vectors, gap) < least_order:
        return None
    kinds = ([1] * (planes - 1) + [1 + holds_the_last]) * 2
    order, signed = automorphisms(vectors, kinds, gap, confirm)
    if not signed or (not is_forced and order < least_order):
        return None
    if (integers := echelon.reduced_integers()) is None:
        warn_of_the_slow_way(order, "the normals are irrational")
        return None
    # In the orderly lists that people give, the first planes make a base that merges flats poorly.
    shuffled = np.random.default_rng(0).permutation(planes)
    generators = np.array([np.argsort(shuffled)[g[shuffled] % planes] for g in signed])
    integers, vectors = integers[shuffled], vectors[shuffled]
    normals = integers.astype(float) if np.abs(integers).max() < SMALL_ENTRY else integers.tolist()
    return Plan(normals, vectors, generators, _kinds(vectors, generators), shuffled)


def warn_of_the_slow_way(order: int | None, cause: str) -> None:
    symmetries = "the symmetries" if order is None else f"the {in_figures(order)} symmetries"
    warn(f"{symmetries} cannot be used, since {cause}, so this count takes a far slower method")


def _most_symmetries(vectors: Any, gap: float) -> int:
    """A bound that shows most groups to be too small for a search.

    The group keeps each plane's sum of the fourth powers of its products. So it can only permute
    planes whose sums are alike, and negate all.
    """
    sums = np.sort(np.square(np.square(vectors @ vectors.T)).sum(axis=1))
    ends = np.flatnonzero(np.diff(sums, prepend=-np.inf, append=np.inf) > gap * len(sums))
    return 2 * math.prod(map(math.factorial, np.diff(ends).tolist()))


def _kinds(vectors: Any, generators: Any) -> NDArray[Any]:
    """A number for each two orbits and angle. The count relies on the group keeping them."""
    orbits, count = orbit_numbers(generators), len(vectors)
    angles = np.abs(product_classes(vectors @ vectors.T, 1e-9))
    if not all(np.array_equal(angles[np.ix_(g, g)], angles) for g in generators):
        angles = np.eye(count, dtype=np.int64)
    pairs = np.minimum.outer(orbits, orbits) * count + np.maximum.outer(orbits, orbits)
    numbers = np.unique(angles * count**2 + pairs, return_inverse=True)[1].reshape(count, count)
    return numbers.astype(np.min_scalar_type(numbers.max()))


class PassingUp(Work):
    """Weights are modulo `prime`. Flats of the rank `finishing` need no images of their covers."""

    def __init__(self, chosen: options.Options, plan: Plan, prime: int, finishing: int) -> None:
        super().__init__(chosen, plan, prime, finishing)
        self._plan, self._prime, self._finishing = plan, prime, finishing
        self._planes, self._is_small = len(plan.vectors), isinstance(plan.normals, np.ndarray)
        reciprocals = [0, *(pow(k, -1, prime) for k in range(1, self._planes + 1))]
        normals = plan.normals if self._is_small else np.zeros(plan.vectors.shape)
        matrices = (np.ascontiguousarray(matrix.T) for matrix in (normals, plan.vectors))
        words = mixed(plan.kinds.astype(np.uint64) + np.uint64(1)).astype(np.uintc)
        self._tables = *matrices, words, np.array(reciprocals, "Q")
        self._chain = LikelyChain(plan.generators).as_arrays()
        self._covers = chosen.kernel("flats.covers", "Covers")

    def new_kernel(self) -> Any:
        return self._covers(*self._tables, Images(self._planes, *self._chain), self._prime)

    def _in_residues(self) -> ModularFlats:
        integers = self._plan.integers
        primes, constants, _ = moduli(int(bits_of_minors(integers) + 1) // PRIME_BITS + 1)
        table = np.stack([integers * WORD % prime for prime in primes], axis=1)
        return ModularFlats(constants, np.ascontiguousarray(table, "Q"))

    def do(self, batch: tuple[int, Records]) -> tuple[int, Any]:
        """The number of flats, and the records of their covers or else the last two weights."""
        rank, records = batch
        if not (self._is_small or self.kernel.is_modular):
            self.kernel.use(self._in_residues())
        try:
            return len(records), self._passed_up(rank, records)
        except OverflowError:
            if self.kernel.is_modular:
                raise
        self.kernel.use(self._in_residues())
        return self.do(batch)

    def _passed_up(self, rank: int, records: Records) -> Any:
        if rank == self._finishing:
            return self.kernel.finish(records)
        table = FlatTable(records.shape[1], self._prime)
        for start in range(0, len(records), _AT_ONCE):
            table.add(self.kernel.pass_up(records[start : start + _AT_ONCE], rank))
        return table.records()
