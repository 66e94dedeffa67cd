"""The partition function of the Ising model on a torus, exactly, from all states of its spins.

Flipping a spin changes the energy by its four bonds alone. One search counts the states of each
energy, and that gives the partition function at every temperature.
"""

import itertools
import math

import numpy as np

import graywalk as gw


def torus(rows, columns):
    """For each site, its neighbours: to the right, below, to the left and above."""
    sites = np.arange(rows * columns).reshape(rows, columns)
    shifted = [np.roll(sites, shift, axis) for shift in (-1, 1) for axis in (1, 0)]
    return np.column_stack([neighbours.ravel() for neighbours in shifted])


def energy(bits, neighbours):
    """Each bond gives -1 if its spins agree, and 1 if they differ."""
    total = 0
    for site in range(len(bits)):
        for side in range(2):
            total += 2 * (bits[site] ^ bits[neighbours[site, side]]) - 1
    return total


def energy_after(bits, site, total, neighbours):
    for side in range(4):
        total -= 4 * (bits[site] ^ bits[neighbours[site, side]]) - 2
    return total


def density_of_states(rows=5, columns=5):
    code = gw.binary_strings(rows * columns)
    return gw.distribution(code, energy, update=energy_after, args=(torus(rows, columns),))


def partition_function(states, beta):
    return math.fsum(count * math.exp(-beta * level) for level, count in states.items())


def by_transfer_matrix(beta, rows=5, columns=5):
    """An independent answer: a trace of the matrix that adds one row of spins."""
    spins = np.array(list(itertools.product((1, -1), repeat=columns)))
    within = (spins * np.roll(spins, 1, axis=1)).sum(axis=1)
    return np.trace(np.linalg.matrix_power(np.exp(beta * (spins @ spins.T + within)), rows))


if __name__ == "__main__":
    states = density_of_states()
    for beta in (0.2, 0.44, 1.0):
        print(f"Z({beta}) = {partition_function(states, beta):.10g} on the 5 by 5 torus")
