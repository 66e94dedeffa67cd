"""Decide whether an arrangement is supersolvable, and find its blocks."""
