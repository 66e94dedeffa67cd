"""Algorithms on a graph that is held in memory.

The neighbours of vertex v are `heads[starts[v] : starts[v + 1]]`, in increasing order, and each
edge is there from both ends. No kernel checks that.
"""
