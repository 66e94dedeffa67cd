"""Rules whose leaves are the bottoms of a congruence's classes."""
