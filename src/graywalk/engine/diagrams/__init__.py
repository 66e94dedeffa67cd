"""The kernels of decision diagrams. `graywalk/diagrams` says what those are."""
