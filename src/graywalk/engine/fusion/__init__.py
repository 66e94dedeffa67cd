"""Loops that make inputs, call a compiled function and fold its values, all without the GIL."""
