"""Readers of graphs and hypergraphs."""
