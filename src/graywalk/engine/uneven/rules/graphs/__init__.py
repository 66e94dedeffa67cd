"""Rules for elimination trees and for orientations of hypergraphs."""
