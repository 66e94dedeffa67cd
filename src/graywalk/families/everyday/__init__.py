"""Subsets, partitions, compositions, selections, spanning trees and ideals."""
