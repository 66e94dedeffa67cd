"""Rules for the tree of cells of a ReLU network, whose hyperplanes depend on the cell.

A cell is a cone in homogeneous coordinates, of which the last is positive. On a cell, each unit of
the first layer that is not wholly decided is a linear *form*. Each layer has whole words of the
mask. The first layer has the highest words, and a layer's first unit has its highest plane.
"""

UNITS_AT_ONCE = 16
"""The arrays of a layer are padded with zeros to a multiple of this."""
