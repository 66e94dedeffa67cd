"""Cells, headers and comments, for matrices and edge lists alike."""
