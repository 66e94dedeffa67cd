"""The order of the regions, and their indices. It is the same for every rule."""
