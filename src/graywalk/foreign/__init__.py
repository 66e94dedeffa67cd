"""Other libraries' objects as Python's own, or as NumPy arrays, and files as bytes or text.

All families and weights take their input through here. An object is known by its attributes, so
none of those libraries is imported.
"""
