# The last few proofs that one side of a plane misses a cone, for at most 64 planes.
#
# A proof uses only some of the higher planes, its support. It holds for every cone that is on the
# same sides of those, and the cones that a depth-first walk meets next often are.

cdef enum:
    KEPT = 8  # for each side of each plane. More are seldom of use, and each costs a test.

ctypedef struct Proof:
    unsigned long long support
    unsigned long long sides

# `sides` has a bit for each plane that the path has passed on its negative side. Of the `proofs`
# for a plane and a side, `made` have been made, and the oldest is overwritten. The sides of each
# have the plane's own bit too, so an empty place matches nothing.
ctypedef struct Proofs:
    unsigned long long sides
    Proof proofs[64][2][KEPT]
    unsigned int made[64][2]
    bint is_kept

cdef inline void note_side(Proofs *kept, int plane, unsigned long long side) noexcept nogil:
    kept.sides = kept.sides & ~(1ULL << (plane & 63)) | side << (plane & 63)

cdef inline void remember(Proofs *kept, int plane, int side, unsigned long long support) noexcept nogil:
    if not kept.is_kept:
        return
    cdef Proof *proof = &kept.proofs[plane][side][kept.made[plane][side] % KEPT]
    kept.made[plane][side] += 1
    proof.support = support >> plane >> 1 << plane << 1
    proof.sides = kept.sides & proof.support | 1ULL << plane

cdef inline bint is_ruled_out(Proofs *kept, int plane, int side) noexcept nogil:
    if not kept.is_kept:
        return False
    cdef Proof *proofs = kept.proofs[plane][side]
    cdef bint found = False
    cdef int k
    for k in range(KEPT):
        found |= (kept.sides & proofs[k].support | 1ULL << plane) == proofs[k].sides
    return found
