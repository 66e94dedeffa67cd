"""Time one job in another library, and print the seconds. It needs no graywalk."""

import sys
import time

import inputs


def sage_arrangement(rows):
    from sage.all__sagemath_polyhedra import QQ, HyperplaneArrangements

    space = HyperplaneArrangements(QQ, names=tuple(f"x{i}" for i in range(len(rows[0]))))
    return space([[0, *row] for row in rows])


def sage_decides_a6():
    arrangement = sage_arrangement(inputs.type_a(6))
    return lambda: arrangement.matroid().lattice_of_flats().is_supersolvable()


def sage_lists_f4():
    return sage_arrangement(inputs.f4()).regions


def sage_f_vector_of_f4():
    return sage_arrangement(inputs.f4()).face_vector


def sage_intersection_poset_of_f4():
    return sage_arrangement(inputs.f4()).intersection_poset


def sage_congruences_of_s4():
    from sage.all__sagemath_combinat import Permutations
    from sage.all__sagemath_graphs import LatticePoset

    return LatticePoset({p: p.permutohedron_succ() for p in Permutations(4)}).congruences_lattice


def sage_zonotope_of_a6():
    from sage.all__sagemath_polyhedra import polytopes

    return lambda: polytopes.zonotope(inputs.type_a(6))


def permuta_class(n, *patterns):
    from permuta import Av, Perm

    return lambda: list(Av([Perm.to_standard(pattern) for pattern in patterns]).of_length(n))


def permuta_catalan():
    return permuta_class(12, "231")


def permuta_separable():
    return permuta_class(10, "2413", "3142")


if __name__ == "__main__":
    job = globals()[sys.argv[1]]()
    start = time.perf_counter()
    job()
    print(time.perf_counter() - start)
