"""The s-subsets of 0..n-1 in the order of Eades and McKay.

It is from "An algorithm for generating subsets of fixed size with a strong minimal change property"
(1984). The list E(n, s) has one set if s is 0 or n. Otherwise it has three *branches*:

0. E(n - 1, s);
1. E(n - 2, s - 1) backwards, each with n - 1;
2. E(n - 2, s - 2), each with n - 2 and n - 1. This is empty if s is 1.

It runs from the lowest s numbers to the highest s. So from branch 0 to 1, the member n - 2 moves to
n - 1, and from branch 1 to 2, the member s - 2 moves to n - 2. Neither passes another member, which
is why a sorted row changes in just one entry: the order is *homogeneous*.

A word with several kinds of letter has one *level* for each kind after the first. Leave out all
later kinds; then the level's subset is the places of the earlier ones. The last level moves
fastest, and each turns round at its end. A step swaps two letters, since it keeps the earlier kinds
in order.
"""
