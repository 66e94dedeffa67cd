"""Trees of cones, which list the regions of any arrangement.

The distinct hyperplanes are called *planes* here, and are numbered from 0. A region is the mask of
the planes on which it is negative. The root is the whole space. A cone's children are its two sides
of its *split*, the highest plane that cuts it, and a cone that no plane cuts is a region. This is
incremental enumeration, depth first, as in Rada and Černý, "A new algorithm for enumeration of
cells of hyperplane arrangements" (2018).
"""
