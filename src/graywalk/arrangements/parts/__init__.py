"""Some of the regions of an arrangement: those in a polyhedron, or the bounded ones."""
