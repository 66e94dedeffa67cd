"""Lattice quotients (Theorem 2): from what the user says of a congruence to its classes."""
