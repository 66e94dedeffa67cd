"""Congruences on the regions of a simplicial arrangement, which are a lattice from any base.

A region is an array of `bool` that marks the hyperplanes *crossed* on the way from the base. The
order is inclusion. The theory is in Reading, "Lattice theory of the poset of regions".
"""
