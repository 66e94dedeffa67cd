"""Partial orders, and the counts of their linear extensions."""
