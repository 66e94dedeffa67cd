"""Characteristic polynomials and flats."""
