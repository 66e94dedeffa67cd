"""Polytopes whose skeletons are the flip graphs."""
