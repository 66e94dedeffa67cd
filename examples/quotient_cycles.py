"""Has every lattice quotient a Hamiltonian cycle? Try all those of two small lattices.

The paper's path through a quotient need not close. Where it does not, a search looks for a cycle.
"""

from collections import Counter

import graywalk as gw


def verdict(quotient: gw.GrayCode) -> str:
    if quotient.size < 3:
        return "too small for a cycle"
    if quotient.is_cyclic:
        return "the paper's path closes"
    try:
        gw.hamiltonian_cycle(quotient)
    except gw.NotHamiltonianError:
        return "no cycle"
    return "another cycle"


def verdicts(lattice: gw.GrayCode) -> Counter[str]:
    return Counter(map(verdict, gw.quotients(lattice)))


if __name__ == "__main__":
    for lattice in gw.permutations(5), gw.signed_permutations(3):
        print(lattice, dict(verdicts(lattice)))
