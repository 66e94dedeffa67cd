"""Walkers for partitions, compositions, selections, spanning trees and ideals.

A Gray code writes only flips, of two integers, and `rows.py` makes rows from those.
"""
