"""Conditions, and the searches that need not visit every object. `diagrams/` has the methods."""
