"""Finite Coxeter types and their roots."""
