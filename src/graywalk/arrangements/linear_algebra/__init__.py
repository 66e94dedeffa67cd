"""Ranks, coordinates and points, in integers or up to a tolerance."""
