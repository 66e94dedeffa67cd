"""Readers of arrangements."""
