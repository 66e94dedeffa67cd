"""A graph that is held in memory: its diameter, and its Hamiltonian paths. It knows no family."""
