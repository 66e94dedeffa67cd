"""Real algebraic numbers, exactly.

They rest on python-flint, which is loaded only if one occurs.
"""
