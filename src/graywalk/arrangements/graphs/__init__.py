"""Graphs, signed graphs and hypergraphs, and their arrangements."""
