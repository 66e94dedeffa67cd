"""The orders whose rows are regions of an arrangement."""
