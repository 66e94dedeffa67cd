"""Compiled exact arithmetic, for what floats leave in doubt."""
