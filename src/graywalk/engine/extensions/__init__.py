"""The linear extensions of a partial order.

The elements are numbered from 0 along one extension, and a *word* is any other, in those numbers.
An element's *digit* is how many smaller numbers stand to its right. Words come in the lexicographic
order of their digits, as in Varol and Rotem, "An algorithm to generate all topological sorting
arrangements" (1981).

Moving the largest element with a positive digit one place to the right gives another extension. So
the extensions form a tree whose edges are adjacent swaps, and the listing is its preorder. A walk
round a tree passes each edge twice, so N extensions take at most 2(N - 1) swaps.
"""
