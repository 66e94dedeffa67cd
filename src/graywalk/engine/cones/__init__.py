"""Trees of cones, each split by the highest hyperplane that still cuts it, for any arrangement.

Here the distinct hyperplanes are *planes*, numbered from 0, and a region is the mask of those on
which it is negative.
"""
