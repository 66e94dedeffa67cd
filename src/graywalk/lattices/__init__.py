"""Lattices of regions and their congruences."""
