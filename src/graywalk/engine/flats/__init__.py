"""The characteristic polynomial of a central arrangement, by orbits of flats.

Write w(Y) for the magnitude of a flat's Möbius value. By Weisner's theorem, for any one hyperplane
through Y, w(Y) is the sum of w(X) over the flats X that Y covers and that do not lie in it. Take
the mean of that over some *chosen* hyperplanes of Y, picked by a rule that symmetries keep:

    w(Y) = the sum, over the X that Y covers, of w(X) times the share of chosen ones that miss X.

So weight flows up from rank to rank, and a flat may hand its weight to any image of itself. A poor
choice of image costs time, and never changes the answer.

A flat is the mask of the planes that hold it. A weight is a fraction, which is kept both modulo a
prime and as a float. Lemma 13 of docs/exactness.md makes an integer of the two.
"""
