"""Partitions, compositions, selections, spanning trees and ideals, each in two orders.

A file has one family's counts, which give its lexicographic `Ranking`, and its Gray code.
"""
